#include "daemon/cli/client/output.h"

#include <unistd.h>

#include <boost/json/parse.hpp>
#include <cstdlib>
#include <filesystem>

#include "config/settings.h"
#include "core/model/text.h"
#include "daemon/system/descriptor.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

constexpr size_t kMaxAnswerBytes = MiB(512);

void PrintNote(const std::string& text) { Complain(kExitSuccess, Printable(text)); }

// Writes to standard output or to a file. A regular file is written under a temporary name and then
// renamed, so that a failure does not leave half a file.
class Output {
 public:
  explicit Output(std::string path) : path_(std::move(path)) {
    if (path_.empty()) return;
    std::error_code ignored;
    const auto status = std::filesystem::symlink_status(path_, ignored);
    if (!exists(status) || is_regular_file(status))
      temporary_path_ = fmt::format("{}.{}.part", path_, getpid());
    file_ = std::fopen(temporary_path_.empty() ? path_.c_str() : temporary_path_.c_str(),
                       temporary_path_.empty() ? "we" : "wxe");
    Check(file_ != nullptr);
  }
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;

  ~Output() {
    if (file_ == stdout || file_ == nullptr) return;
    static_cast<void>(std::fclose(file_));
    if (!temporary_path_.empty()) unlink(temporary_path_.c_str());
  }

  bool Write(std::string_view text) {
    return error_.empty() && Check(std::fwrite(text.data(), 1, text.size(), file_) == text.size());
  }

  int Finish() {
    if (error_.empty() && Check(std::fflush(file_) == 0) && !temporary_path_.empty()) {
      Check(std::rename(temporary_path_.c_str(), path_.c_str()) == 0);
    }
    if (error_.empty()) return kExitSuccess;
    return Complain(
        kExitFailure,
        fmt::format("cannot write {}: {}", path_.empty() ? "the answer" : Quoted(path_), error_));
  }

  bool failed() const { return !error_.empty(); }

 private:
  bool Check(bool succeeded) {
    if (!succeeded) error_ = LastSystemError();
    return succeeded;
  }

  std::string path_;
  std::string temporary_path_;
  std::string error_;
  std::FILE* file_ = stdout;
};

bool WantsColour() {
  const char* no_color = secure_getenv("NO_COLOR");
  return isatty(STDOUT_FILENO) == 1 && (no_color == nullptr || *no_color == '\0');
}

void PrintCaveats(const json::object& answer) {
  if (const json::value* exact = answer.if_contains("exact");
      exact != nullptr && !exact->as_bool()) {
    PrintNote("this is an estimate");
  }
  if (const json::value* because = answer.if_contains("incomplete_because")) {
    PrintNote(fmt::format("this is incomplete: {}", std::string_view(because->as_string())));
  }
  if (!answer.contains("total")) return;
  const auto total = answer.at("total").to_number<uint64_t>();
  const size_t shown = answer.at("items").as_array().size();
  if (shown < total)
    PrintNote(
        fmt::format("{} of {} rows; --limit gives more", HumanCount(shown), HumanCount(total)));
}

std::string Render(const FormattedAnswer& answer, OutputStyle style) {
  if (style == OutputStyle::kCsv) return answer.table.Csv();
  return answer.summary +
         (answer.table.rows.empty() ? answer.if_empty : answer.table.Aligned(WantsColour()));
}

}  // namespace

int PrintAnswer(const ApiRequest& request, OutputStyle style,
                absl::FunctionRef<RequestResult(AnswerSink)> send) {
  Output output(request.output_path);
  if (output.failed()) return output.Finish();
  std::string text;
  const RequestResult result = send([&](std::string_view part) {
    return request.format == nullptr ? output.Write(part)
                                     : text.append(part).size() <= kMaxAnswerBytes;
  });
  if (output.failed()) return output.Finish();
  if (!result) return Complain(result.error().exit_status, result.error().message);
  if (request.format == nullptr) {
    if (result->incomplete_because) PrintNote("this is incomplete: " + *result->incomplete_because);
    return output.Finish();
  }
  try {
    const json::value answer = json::parse(text);
    const FormattedAnswer formatted = request.format(answer);
    output.Write(style == OutputStyle::kJson ? text : Render(formatted, style));
    const int status = output.Finish();
    for (const std::string& note : formatted.notes) PrintNote(note);
    PrintCaveats(answer.as_object());
    return status;
  } catch (const std::exception&) {
    return Complain(kExitFailure, "the answer is not hostgraph's; check --url");
  }
}

}  // namespace hostgraph::cli
