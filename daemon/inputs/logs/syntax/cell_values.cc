#include "daemon/inputs/logs/syntax/cell_values.h"

#include <algorithm>
#include <array>
#include <charconv>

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

}  // namespace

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

uint8_t ParseTcpFlagLetters(std::string_view text) {
  constexpr std::string_view kLetters = "FSRPA";
  uint8_t flags = 0;
  for (const char letter : text) {
    if (const size_t bit = kLetters.find(letter); bit != std::string_view::npos)
      flags |= static_cast<uint8_t>(1U << bit);
  }
  return flags;
}

std::optional<uint16_t> ParseCellHex(std::string_view text) {
  if (text.starts_with("0x")) text.remove_prefix(2);
  uint32_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value, 16);
  if (error != std::errc() || end != text.data() + text.size() || value > UINT16_MAX)
    return std::nullopt;
  return static_cast<uint16_t>(value);
}

}  // namespace hostgraph
