#pragma once

#include <fmt/core.h>

#include <string_view>

#include "config/settings.h"

namespace hostgraph {

// Logs go to standard error, one line each, whatever text they quote.
void SetLogLevel(LogLevel level);
void WriteLog(LogLevel level, std::string_view message);

// As it is, whatever the log's level. In the journal, each of its lines has the priority of
// `level`.
void WriteToStandardError(LogLevel level, std::string_view text);

// On a terminal, a line that stays below the log until it is replaced. Empty removes it.
void SetStatusLine(std::string_view text);

template <typename... Args>
void Log(LogLevel level, fmt::format_string<Args...> format, Args&&... args) {
  WriteLog(level, fmt::format(format, std::forward<Args>(args)...));
}

}  // namespace hostgraph
