#include "daemon/storage/history/removal_log.h"

#include "daemon/system/log.h"

namespace hostgraph {

void RemovalLog::Note(const Removal& removal) {
  unlogged_.Add(removal);
  if (SteadyClock::now() >= next_line_) Flush();
}

void RemovalLog::Flush() {
  if (unlogged_.count == 0) return;
  Log(LogLevel::kInfo, "retention removed {} {} from {} to {}, because of {}", unlogged_.count,
      things_, FormatTime(unlogged_.range.from), FormatTime(unlogged_.range.to), limit_);
  unlogged_ = {};
  next_line_ = SteadyClock::now() + kPeriod;
}

}  // namespace hostgraph
