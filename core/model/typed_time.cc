#include "core/model/typed_time.h"

#include <algorithm>
#include <string>

#include "core/model/text.h"

namespace hostgraph {
namespace {

constexpr size_t kDateBytes = 10;

// "9:14+02:00" becomes "09:14:00+02:00".
std::string WholeTimeOfDay(std::string_view text) {
  const size_t zone_start = std::min(text.find_first_not_of("0123456789:."), text.size());
  std::string time(text.substr(0, zone_start));
  if (time.find(':') == 1) time.insert(0, "0");
  if (std::ranges::count(time, ':') == 1) time += ":00";
  std::string zone(text.substr(zone_start));
  // The plus of a zone arrives as a space, unless the client escaped it.
  std::ranges::replace(zone, ' ', '+');
  return time + (zone.empty() ? "Z" : zone);
}

}  // namespace

Result<Time> ParseTypedTime(std::string_view text, std::optional<Time> clock) {
  const Time now = clock.value_or(kEarliestTime);
  if (text.starts_with('-'))
    return ParseDuration(text.substr(1)).map([&](Duration ago) { return now - ago; });
  if (auto exact = ParseTime(text)) return exact;
  const bool has_date = text.size() >= kDateBytes && text[4] == '-' && text[7] == '-';
  std::string whole;
  if (!has_date) {
    whole = FormatTime(now).substr(0, kDateBytes + 1) + WholeTimeOfDay(text);
  } else if (text.size() == kDateBytes) {
    whole = fmt::format("{}T00:00:00Z", text);
  } else {
    whole =
        std::string(text.substr(0, kDateBytes + 1)) + WholeTimeOfDay(text.substr(kDateBytes + 1));
  }
  if (auto completed = ParseTime(whole)) return completed;
  return Fail(
      "{} is not a time such as 2024-05-01T09:14:00Z, 2024-05-01, 09:14, Unix seconds, or one "
      "relative to the clock (-15m)",
      Quoted(text));
}

}  // namespace hostgraph
