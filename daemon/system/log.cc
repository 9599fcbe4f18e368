#include "daemon/system/log.h"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_color_sinks.h>
#include <sys/stat.h>
#include <syslog.h>
#include <unistd.h>

#include <array>
#include <boost/algorithm/string/replace.hpp>
#include <cstdio>
#include <cstdlib>
#include <string>

#include "core/model/text.h"

namespace hostgraph {
namespace {

// The variable names one stream, and a child whose output goes elsewhere inherits it all the same.
bool GoesToJournal() {
  static const bool is_journal = [] {
    const char* stream = secure_getenv("JOURNAL_STREAM");
    struct stat status{};
    return stream != nullptr && fstat(STDERR_FILENO, &status) == 0 &&
           fmt::format("{}:{}", status.st_dev, status.st_ino) == stream;
  }();
  return is_journal;
}

// The journal takes it from the start of each line.
std::string PriorityPrefix(LogLevel level) {
  constexpr std::array kPriorities{LOG_DEBUG, LOG_INFO, LOG_WARNING, LOG_ERR};
  return GoesToJournal() ? fmt::format("<{}>", kPriorities[static_cast<size_t>(level)]) : "";
}

spdlog::logger MakeLogger() {
  spdlog::logger logger("hostgraph", std::make_shared<spdlog::sinks::stderr_color_sink_mt>());
  logger.set_pattern("%Y-%m-%dT%H:%M:%S.%eZ %^%l%$: %v", spdlog::pattern_time_type::utc);
  return logger;
}

spdlog::logger& Logger() {
  static spdlog::logger logger = MakeLogger();
  return logger;
}

spdlog::level::level_enum ToSpdlog(LogLevel level) {
  constexpr std::array kLevels{spdlog::level::debug, spdlog::level::info, spdlog::level::warn,
                               spdlog::level::err};
  return kLevels[static_cast<size_t>(level)];
}

}  // namespace

void SetLogLevel(LogLevel level) { Logger().set_level(ToSpdlog(level)); }

void SetStatusLine(std::string_view text) {
  static const bool is_terminal = isatty(STDERR_FILENO) == 1;
  if (!is_terminal) return;
  const std::string redrawn = fmt::format("\r\x1b[K{}", text);
  static_cast<void>(std::fwrite(redrawn.data(), 1, redrawn.size(), stderr));
}

void WriteLog(LogLevel level, std::string_view message) {
  if (!Logger().should_log(ToSpdlog(level))) return;
  const std::string line = Printable(message);
  if (GoesToJournal()) {  // It adds the time itself.
    WriteToStandardError(
        level, fmt::format("{}: {}", spdlog::level::to_string_view(ToSpdlog(level)), line));
    return;
  }
  SetStatusLine("");
  Logger().log(ToSpdlog(level), spdlog::string_view_t(line));
}

void WriteToStandardError(LogLevel level, std::string_view text) {
  const std::string prefix = PriorityPrefix(level);
  const std::string lines =
      prefix + boost::replace_all_copy(std::string(text), "\n", "\n" + prefix) + '\n';
  static_cast<void>(std::fwrite(lines.data(), 1, lines.size(), stderr));
}

}  // namespace hostgraph
