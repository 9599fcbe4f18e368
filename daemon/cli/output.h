#pragma once

#include <absl/functional/function_ref.h>

#include "daemon/cli/respondent.h"

namespace hostgraph {

enum class OutputStyle : uint8_t { kTable, kJson, kCsv };

// Gets the answer from `ask` and writes it out. What qualifies it goes to standard error. Returns
// the exit status.
int Present(const Inquiry& inquiry, OutputStyle style, absl::FunctionRef<Answered(AnswerSink)> ask);

}  // namespace hostgraph
