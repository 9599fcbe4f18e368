#include "daemon/inputs/logs/syntax/json_reader.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace hostgraph {
namespace {

constexpr std::string_view kJsonBlanks = " \t\r\n";

std::string_view AfterBlanks(std::string_view text) {
  return text.substr(std::min(text.find_first_not_of(kJsonBlanks), text.size()));
}

// Follows quotes and brackets, a letter at a time.
struct Nesting {
  void Take(char letter) {
    if (is_escaped) {
      is_escaped = false;
    } else if (is_in_string) {
      is_escaped = letter == '\\';
      is_in_string = letter != '"';
    } else {
      is_in_string = letter == '"';
      depth += (letter == '{' || letter == '[' ? 1 : 0) - (letter == '}' || letter == ']' ? 1 : 0);
    }
  }

  int depth = 0;
  bool is_in_string = false;
  bool is_escaped = false;
};

}  // namespace

bool LooksLikeJson(std::string_view start) {
  start = AfterBlanks(start);
  if (start.empty()) return false;
  const std::string_view inside = AfterBlanks(start.substr(1));
  if (start.front() == '{') return inside.find_first_of("\"}") == 0;
  // The kernel's log starts with a number in brackets too, but goes on with words.
  return start.front() == '[' &&
         (inside.find_first_of("{[\"]") == 0 ||
          inside.find_first_not_of("0123456789.,-] \t\r\n") == std::string_view::npos);
}

bool IsListOfRecords(std::string_view member) {
  return member == "records" || member == "events" || member == "logEvents" ||
         member == "entries" || member == "hits";
}

bool JsonReader::Next(Line& record) {
  while (error_.empty() && input_.Fill(1)) {
    const char first = Text().front();
    if (first == ']' && std::exchange(is_in_list_, false)) {
      Consume(FindClose(/*depth=*/2).value_or(0));
    } else if (const size_t between = Text().find_first_not_of(" \t\r\n,[]"); between > 0) {
      // One at a time in a list, whose end must be seen.
      Consume(is_in_list_ ? 1 : std::min(between, Text().size()));
    } else if (first != '{' || !EnterList()) {
      const std::optional<size_t> length = first == '{' ? FindClose(/*depth=*/0) : FindLineFeed();
      if (!length) return false;
      record.number = line_number_;
      record.text = Text().substr(0, *length);
      Consume(*length);
      return true;
    }
  }
  return false;
}

bool JsonReader::EnterList() {
  constexpr size_t kLongestOpening = 64;
  input_.Fill(kLongestOpening);
  const std::string_view opening = Text().substr(0, kLongestOpening);
  std::string_view rest = AfterBlanks(opening.substr(1));
  const size_t close = rest.find('"', 1);
  if (is_in_list_ || close == std::string_view::npos || !IsListOfRecords(rest.substr(1, close - 1)))
    return false;
  rest = AfterBlanks(rest.substr(close + 1));
  if (!rest.starts_with(':') || !AfterBlanks(rest.substr(1)).starts_with('[')) return false;
  Consume(opening.find('[') + 1);
  is_in_list_ = true;
  return true;
}

std::optional<size_t> JsonReader::FindClose(int depth) {
  Nesting nesting{.depth = depth};
  bool is_first_line = true;
  size_t at = 0;
  while (Reach(at)) {
    for (const std::string_view text = Text().substr(0, max_bytes_);
         at < text.size() && text[at] != '\n';) {
      nesting.Take(text[at++]);
      if (nesting.depth == 0) return at;
    }
    if (at == Text().size() || Text()[at] != '\n') continue;
    // A line that was cut off must not take the following ones with it.
    input_.Fill(at + 3);
    if (nesting.is_in_string || (is_first_line && Text().substr(at).starts_with("\n{\"")))
      return at;
    is_first_line = false;
    ++at;
  }
  return error_.empty() ? std::optional(at) : std::nullopt;
}

std::optional<size_t> JsonReader::FindLineFeed() {
  size_t at = 0;
  while (Reach(at)) {
    at = std::min(Text().find('\n', at), Text().size());
    if (at < Text().size()) break;
  }
  return error_.empty() ? std::optional(at) : std::nullopt;
}

// False at the end of the text, or beyond the limit.
bool JsonReader::Reach(size_t index) {
  if (index >= max_bytes_) {
    error_ =
        fmt::format("the JSON at line {} is longer than {} KiB", line_number_, max_bytes_ >> 10);
    return false;
  }
  // Doubling keeps a long record from being moved again and again.
  if (index >= Text().size()) input_.Fill(std::min(2 * index, max_bytes_) + 1);
  return index < Text().size();
}

void JsonReader::Consume(size_t bytes) {
  line_number_ += std::ranges::count(Text().substr(0, bytes), '\n');
  input_.Consume(bytes);
}

}  // namespace hostgraph
