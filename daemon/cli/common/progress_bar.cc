#include "daemon/cli/common/progress_bar.h"

#include <algorithm>

#include "config/size.h"
#include "daemon/system/log.h"

namespace hostgraph::cli {

void ProgressBar::Show(uint64_t read_bytes, uint64_t total_bytes) {
  constexpr uint64_t kWidth = 30;
  const std::chrono::duration<double> elapsed = SteadyClock::now() - began_;
  std::string text = fmt::format(
      "{} at {}/s", FormatSize(read_bytes),
      FormatSize(static_cast<size_t>(static_cast<double>(read_bytes) / elapsed.count())));
  if (total_bytes > 0) {
    const uint64_t percent = std::min<uint64_t>(read_bytes * 100 / total_bytes, 100);
    text = fmt::format("[{:<{}}] {:3}%  {}", std::string(percent * kWidth / 100, '#'), kWidth,
                       percent, text);
  }
  is_shown_ = true;
  SetStatusLine(text);
}

void ProgressBar::Hide() {
  if (std::exchange(is_shown_, false)) SetStatusLine("");
}

}  // namespace hostgraph::cli
