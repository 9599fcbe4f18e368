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
           return have == want;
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
  for (const std::string_view shape :
       {"AAA _0 00:00:00", "AAA 0 00:00:00", "AAA _0 0000 00:00:00", "0000-00-00T00:00:00"}) {
    if (!StartsLike(line, shape)) continue;
    message.time = line.substr(0, line.find(' ', shape.size()));
    line = Trim(line.substr(message.time.size()));
    message.is_syslog = message.is_syslog || HasHostAndTag(line);
    break;
  }
  message.text = line;
  return message;
}

}  // namespace hostgraph
