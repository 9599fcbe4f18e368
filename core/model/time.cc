#include "core/model/time.h"

#include <date/date.h>

#include <algorithm>
#include <array>
#include <optional>
#include <sstream>

#include "core/model/text.h"

namespace hostgraph {
namespace {

using namespace std::chrono_literals;

struct Unit {
  std::string_view name;
  Duration length;
};

constexpr std::array<Unit, 5> kUnits{{{"d", 24h}, {"h", 1h}, {"m", 1min}, {"s", 1s}, {"ms", 1ms}}};
constexpr std::string_view kDigits = "0123456789";
constexpr std::string_view kNumberCharacters = "0123456789.";

// A decimal number of `unit`s, without the rounding of floating point. No more than `most`.
std::optional<Duration> Scale(std::string_view number, Duration unit, Duration most) {
  const size_t point = std::min(number.find('.'), number.size());
  const std::string_view fraction = number.substr(std::min(point + 1, number.size()));
  const auto whole = ParseDecimal(number.substr(0, point));
  if (!whole || *whole > static_cast<uint64_t>(most / unit) ||
      fraction.find_first_not_of(kDigits) != std::string_view::npos) {
    return std::nullopt;
  }
  Duration total = static_cast<int64_t>(*whole) * unit;
  for (const char digit : fraction) {
    unit /= 10;
    total += (digit - '0') * unit;
  }
  return total;
}

// `shape` has a 0 where a digit belongs.
bool HasShape(std::string_view text, std::string_view shape) {
  return std::ranges::equal(text, shape, [](char have, char want) {
    return want == '0' ? have >= '0' && have <= '9' : have == want;
  });
}

bool IsOffset(std::string_view zone) {
  if (!zone.starts_with('+') && !zone.starts_with('-')) return false;
  zone.remove_prefix(1);
  return HasShape(zone, "00:00") || HasShape(zone, "0000") || HasShape(zone, "00");
}

std::optional<Time> ParseRfc3339(std::string_view text) {
  constexpr size_t kDateLength = 10;
  constexpr size_t kSecondsEnd = 19;
  if (text.size() <= kSecondsEnd || text[4] != '-') return std::nullopt;
  const size_t zone_start = text.find_first_not_of(kNumberCharacters, kSecondsEnd);
  if (zone_start == std::string_view::npos) return std::nullopt;
  if (zone_start > kSecondsEnd && text[kSecondsEnd] != '.') return std::nullopt;
  const std::string_view fraction = text.substr(kSecondsEnd, zone_start - kSecondsEnd);
  const auto rest = Scale(fmt::format("0{}", fraction), 1s, 0s);

  std::string whole = Lowercase(text.substr(0, kSecondsEnd));
  if (whole[kDateLength] == ' ') whole[kDateLength] = 't';
  const std::string zone = Lowercase(text.substr(zone_start));
  // The date library has undefined behaviour on some malformed text.
  if (!HasShape(whole, "0000-00-00t00:00:00") || (zone != "z" && !IsOffset(zone)))
    return std::nullopt;
  std::istringstream stream(whole + (zone == "z" ? "+00:00" : zone));
  date::sys_seconds seconds;
  date::from_stream(stream, zone.size() == 5 ? "%Ft%T%z" : "%Ft%T%Ez", seconds);
  if (!rest || stream.fail() || stream.peek() != std::istringstream::traits_type::eof()) {
    return std::nullopt;
  }
  if (seconds < std::chrono::floor<std::chrono::seconds>(kEarliestTime)) return kEarliestTime;
  if (seconds >= std::chrono::floor<std::chrono::seconds>(kLatestTime)) return kLatestTime;
  return seconds + *rest;
}

}  // namespace

Result<Duration> ParseDuration(std::string_view text) {
  Duration total{};
  std::string_view rest = Trim(text);
  if (rest == "0") return total;
  do {
    const size_t number_end = std::min(rest.find_first_not_of(kNumberCharacters), rest.size());
    const size_t unit_end = std::min(rest.find_first_of(kDigits, number_end), rest.size());
    const auto* unit = std::ranges::find(
        kUnits, Trim(rest.substr(number_end, unit_end - number_end)), &Unit::name);
    const auto part = unit == kUnits.end() ? std::nullopt
                                           : Scale(rest.substr(0, number_end), unit->length,
                                                   kLongestDuration - total);
    if (!part) {
      return Fail("{} is not a duration such as 250ms, 90s, 15m, 1h or 7d (at most {})",
                  Quoted(text), FormatDuration(kLongestDuration));
    }
    total = std::min(total + *part, kLongestDuration);
    rest.remove_prefix(unit_end);
  } while (!rest.empty());
  return total;
}

std::string FormatDuration(Duration duration) {
  if (duration == Duration::zero()) return "0s";
  for (const Unit& unit : kUnits) {
    if (duration % unit.length == Duration::zero()) {
      return fmt::format("{}{}", duration / unit.length, unit.name);
    }
  }
  return fmt::format("{}ms", std::chrono::duration<double, std::milli>(duration).count());
}

Result<Time> ParseTime(std::string_view text) {
  if (const auto seconds = Scale(text, 1s, kLatestTime.time_since_epoch())) {
    return std::min(Time(*seconds), kLatestTime);
  }
  if (const auto time = ParseRfc3339(text)) return *time;
  return Fail("{} is not a time in RFC 3339 (2024-05-01T09:14:00Z) or Unix seconds", Quoted(text));
}

std::string FormatTime(Time time) {
  const auto day = std::chrono::floor<std::chrono::days>(time);
  const std::chrono::year_month_day calendar(day);
  const std::chrono::hh_mm_ss clock(std::chrono::floor<std::chrono::milliseconds>(time - day));
  const auto milliseconds = clock.subseconds().count();
  // An export has millions of these, and digits are quicker to set than to format.
  std::string text = milliseconds == 0 ? "0000-00-00T00:00:00Z" : "0000-00-00T00:00:00.000Z";
  const auto set_digits = [&](size_t last, int64_t value) {
    for (; value > 0; value /= 10) text[last--] = static_cast<char>('0' + (value % 10));
  };
  set_digits(3, static_cast<int>(calendar.year()));
  set_digits(6, static_cast<unsigned>(calendar.month()));
  set_digits(9, static_cast<unsigned>(calendar.day()));
  set_digits(12, clock.hours().count());
  set_digits(15, clock.minutes().count());
  set_digits(18, clock.seconds().count());
  set_digits(22, milliseconds);
  return text;
}

}  // namespace hostgraph
