#include "daemon/inputs/logs/syntax/message.h"

#include <algorithm>
#include <cctype>

#include "core/model/text.h"

namespace hostgraph {
namespace {

// In `shape`, 0 stands for a digit, _ for a digit or a space, and A for a letter.
bool StartsLike(std::string_view text, std::string_view shape) {
  return text.size() >= shape.size() &&
         std::ranges::equal(text.substr(0, shape.size()), shape, [](unsigned char have, char want) {
           if (want == 'A') return std::isalpha(have) != 0;
           if (want == '0' || want == '_')
             return std::isdigit(have) != 0 || (want == '_' && have == ' ');
           return have == static_cast<unsigned char>(want);
         });
}

// As in "host program[7]: text".
bool HasHostAndTag(std::string_view text) {
  const size_t tag = text.find(' ');
  const size_t end = tag == std::string_view::npos ? tag : text.find(' ', tag + 1);
  return end != std::string_view::npos && text[end - 1] == ':' && text[end - 2] != ':';
}

}  // namespace

Message Message::Of(std::string_view line) {
  Message message;
  if (const size_t end = line.substr(0, 5).find('>');
      StartsLike(line, "<0") && end != std::string_view::npos) {
    message.is_syslog = true;
    line.remove_prefix(end + 1);
    if (line.starts_with("1 ")) line.remove_prefix(2);  // RFC 5424's version.
  }
  // OpenWrt and `dmesg -T` start with the day of the week, and plain dmesg with seconds.
  const bool is_from_dmesg = line.starts_with('[') && line.find(']') != std::string_view::npos;
  constexpr std::string_view kWithWeekday = "AAA AAA _0 00:00:00 0000";
  if (const size_t start = is_from_dmesg ? 1 : 0; StartsLike(line.substr(start), kWithWeekday)) {
    return {.is_syslog = true,
            .starts_with_host = !is_from_dmesg,
            .time = line.substr(start + 4, kWithWeekday.size() - 4),
            .text = Trim(line.substr(std::min(kWithWeekday.size() + (2 * start), line.size())))};
  }
  if (is_from_dmesg && line.find_first_not_of("[ .0123456789") == line.find(']'))
    message.is_syslog = true;
  for (const std::string_view shape :
       {"AAA _0 00:00:00", "AAA 0 00:00:00", "AAA _0 0000 00:00:00", "0000-00-00T00:00:00"}) {
    if (!StartsLike(line, shape)) continue;
    message.time = line.substr(0, line.find_first_of(" \t", shape.size()));
    line = Trim(line.substr(message.time.size()));
    message.is_syslog = message.is_syslog || HasHostAndTag(line);
    message.starts_with_host = true;
    break;
  }
  message.text = line;
  return message;
}

}  // namespace hostgraph
