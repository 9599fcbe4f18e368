#include "core/names/name_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <boost/locale/utf.hpp>
#include <utility>

#include "core/model/address.h"
#include "core/model/text.h"

namespace hostgraph {
namespace {

namespace utf = boost::locale::utf;

// These take no room, break the line, or turn the text around.
bool IsInvisible(utf::code_point point) {
  static constexpr auto kRanges =
      std::to_array<std::pair<utf::code_point, utf::code_point>>({{0xad, 0xad},
                                                                  {0x61c, 0x61c},
                                                                  {0x200b, 0x200f},
                                                                  {0x2028, 0x202e},
                                                                  {0x2060, 0x206f},
                                                                  {0xfeff, 0xfeff},
                                                                  {0xfff9, 0xffff},
                                                                  {0xe0000, 0xe007f}});
  return std::ranges::any_of(
      kRanges, [&](const auto& range) { return point >= range.first && point <= range.second; });
}

std::string Escaped(std::string_view bytes) {
  std::string escaped;
  for (const char byte : bytes) escaped += fmt::format("\\x{:02x}", static_cast<uint8_t>(byte));
  return escaped;
}

std::string Visible(std::string_view printable) {
  std::string visible;
  for (const char* next = printable.begin(); next != printable.end();) {
    const char* start = next;
    const utf::code_point point = utf::utf_traits<char>::decode(next, printable.end());
    visible += IsInvisible(point) ? Escaped({start, next}) : std::string(start, next);
  }
  return visible;
}

}  // namespace

std::optional<std::string> SafeName(std::string_view sent) {
  constexpr std::string_view kFormulaStarts = "=+-@";
  std::string_view name = Trim(sent);
  while (name.ends_with('.')) name = Trim(name.substr(0, name.size() - 1));
  if (name.empty() || name.size() > kMaxNameTextBytes || Address::TryParse(name))
    return std::nullopt;

  const bool is_plain =
      std::ranges::all_of(name, [](char letter) { return letter >= ' ' && letter <= '~'; });
  std::string safe = is_plain ? std::string(name) : Visible(Printable(name));
  if (kFormulaStarts.find(safe.front()) != std::string_view::npos)
    safe.replace(0, 1, Escaped(name.substr(0, 1)));
  if (safe.size() > kMaxNameTextBytes) return std::nullopt;
  return safe;
}

std::string FormatMac(const MacAddress& mac) { return fmt::format("{:02x}", fmt::join(mac, ":")); }

}  // namespace hostgraph
