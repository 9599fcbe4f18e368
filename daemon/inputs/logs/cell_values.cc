#include "daemon/inputs/logs/cell_values.h"

#include <algorithm>
#include <array>

#include "core/model/text.h"

namespace hostgraph {
namespace {

constexpr std::string_view kDigits = "0123456789";

// "1,234,567" for the mark ",".
std::optional<uint64_t> ParseGrouped(std::string_view text, std::string_view mark) {
  std::string digits;
  for (size_t at = text.find(mark); at != std::string_view::npos; at = text.find(mark)) {
    if (digits.empty() ? at == 0 || at > 3 || text[0] == '0' : at != 3) return std::nullopt;
    digits += text.substr(0, at);
    text.remove_prefix(at + mark.size());
  }
  return text.size() == 3 ? ParseDecimal(digits + std::string(text)) : std::nullopt;
}

// Writes out "1.25e+02" as "125". Nothing, for what has no exponent. Where the exponent would have
// to add zeros, a spreadsheet has most likely rounded the real digits away.
std::optional<Result<std::string>> WithoutExponent(std::string_view text) {
  const size_t mark = text.find_first_of("eE");
  if (mark == std::string_view::npos || mark < 3 || (text[1] != '.' && text[1] != ','))
    return std::nullopt;
  const auto exponent =
      ParseDecimal(text.substr(mark + (text.substr(mark + 1).starts_with('+') ? 2 : 1)));
  if (!exponent) return std::nullopt;
  std::string digits = fmt::format("{}{}", text[0], text.substr(2, mark - 2));
  if (*exponent >= digits.size()) {
    return Fail("{} has been rounded; export the column with all its digits", Quoted(text));
  }
  digits.insert(*exponent + 1, 1, '.');
  digits.erase(digits.find_last_not_of('0') + 1);
  if (digits.ends_with('.')) digits.pop_back();
  return digits;
}

// Seconds; or milli-, micro- or nanoseconds, where seconds would be thousands of years from now.
Result<Time> ParseUnixTime(std::string text) {
  std::ranges::replace(text, ',', '.');
  const size_t digits = std::min(text.find('.'), text.size());
  if (digits >= 12 && digits <= 19) {
    const size_t scale = (digits - 9) / 3 * 3;
    if (digits < text.size()) text.erase(digits, 1);
    text.insert(digits - scale, 1, '.');
  }
  return ParseTime(text);
}

// Pads "2024/5/6 9:00" to "2024-05-06T09:00:00", and keeps what follows.
std::optional<std::string> NormaliseCalendarTime(std::string_view text) {
  std::array<uint64_t, 6> parts{};
  constexpr std::array<std::string_view, 6> kBefore{"", "-/.", "-/.", "Tt ", ":", ":"};
  size_t count = 0;
  for (; count < parts.size(); ++count) {
    const size_t start = count == 0 ? 0 : 1;
    if (count > 0 && (text.empty() || kBefore[count].find(text[0]) == std::string_view::npos))
      break;
    const size_t end = std::min(text.find_first_not_of(kDigits, start), text.size());
    const auto part = ParseDecimal(text.substr(start, end - start));
    if (!part) break;
    // A third digit would shift the fields that follow it.
    if (count >= 3 && *part > 99) return std::nullopt;
    parts[count] = *part;
    text.remove_prefix(end);
  }
  if (count < 3 || count == 4) return std::nullopt;
  std::string rest = Lowercase(text);
  std::ranges::replace(rest, ',', '.');
  std::erase(rest, ' ');
  if (rest.ends_with("am") || rest.ends_with("pm")) {
    parts[3] = (parts[3] % 12) + (rest.ends_with("pm") ? 12 : 0);
    rest.resize(rest.size() - 2);
  }
  if (rest.ends_with("utc") || rest.ends_with("gmt")) rest.replace(rest.size() - 3, 3, "z");
  // The hours of an offset need both digits to be parsed safely.
  if (const size_t sign = rest.find_first_of("+-"); sign != std::string::npos) {
    const size_t end = std::min(rest.find_first_not_of(kDigits, sign + 1), rest.size());

    if (end == sign + 2) rest.insert(sign + 1, 1, '0');
  }
  return fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}{}", parts[0], parts[1], parts[2],
                     parts[3], parts[4], parts[5], rest);
}

}  // namespace

Result<uint64_t> ParseCellCount(std::string_view text, bool decimal_comma) {
  if (const auto plain = ParseDecimal(text)) return *plain;
  if (const auto written_out = WithoutExponent(text)) {
    return written_out->and_then(
        [](const std::string& digits) { return ParseCount(digits, 0, UINT64_MAX); });
  }
  const size_t mark = text.find_last_of(".,");
  const std::string_view fraction = mark == std::string_view::npos ? "" : text.substr(mark + 1);
  if (fraction.size() == 3 && mark == text.find_first_not_of(kDigits) && mark <= 3 &&
      (text[mark] == '.' || decimal_comma)) {
    return Fail(
        "{} is ambiguous: its mark may group thousands or start a fraction; write digits only",
        Quoted(text));
  }
  const auto read = [](std::string_view whole) {
    std::optional<uint64_t> value = ParseDecimal(whole);
    for (const std::string_view group : {",", ".", " ", "'", "\xc2\xa0", "\xe2\x80\xaf"}) {
      if (!value) value = ParseGrouped(whole, group);
    }
    return value;
  };
  if (const auto grouped = read(text)) return *grouped;
  if (!fraction.empty() && fraction.find_first_not_of('0') == std::string_view::npos) {
    if (const auto whole = read(text.substr(0, mark))) return *whole;
  }
  return Fail("{} is not a whole number", Quoted(text));
}

Result<CellTime> ParseCellTime(std::string_view text) {
  if (const auto written_out = WithoutExponent(text)) return written_out->and_then(ParseCellTime);
  const size_t lead = text.find_first_not_of(kDigits);
  const bool is_number = text.find_first_not_of("0123456789.,") == std::string_view::npos &&
                         lead == text.find_last_not_of(kDigits);
  if (is_number) {
    if (const auto time = ParseUnixTime(std::string(text))) return CellTime{.time = *time};
  } else if (lead == 4) {
    const std::string full = NormaliseCalendarTime(text).value_or("");
    if (const auto zoned = ParseTime(full)) return CellTime{.time = *zoned};
    if (const auto plain = ParseTime(full + 'Z'))
      return CellTime{.time = *plain, .lacks_zone = true};
  } else if ((lead == 1 || lead == 2) && NormaliseCalendarTime(text)) {
    return Fail(
        "the date {} is ambiguous: day and month may stand either way; write it as 2024-05-06",
        Quoted(text));
  }
  return Fail("{} is not a time such as 2024-05-06T09:14:00Z, or in Unix seconds", Quoted(text));
}

std::optional<uint8_t> ParseCellProtocol(std::string_view text) {
  constexpr auto kNames = std::to_array<std::pair<std::string_view, uint8_t>>({{"icmp", 1},
                                                                               {"igmp", 2},
                                                                               {"ipip", 4},
                                                                               {"tcp", 6},
                                                                               {"udp", 17},
                                                                               {"ipv6", 41},
                                                                               {"gre", 47},
                                                                               {"esp", 50},
                                                                               {"ah", 51},
                                                                               {"icmp6", 58},
                                                                               {"icmpv6", 58},
                                                                               {"ipv6-icmp", 58},
                                                                               {"ospf", 89},
                                                                               {"pim", 103},
                                                                               {"vrrp", 112},
                                                                               {"sctp", 132}});
  if (const auto number = ParseDecimal(text); number && *number <= UINT8_MAX) return *number;
  const auto* found =
      std::ranges::find(kNames, Lowercase(text), &decltype(kNames)::value_type::first);
  return found == kNames.end() ? std::nullopt : std::optional(found->second);
}

}  // namespace hostgraph
