#include "daemon/inputs/logs/syntax/line_reader.h"

#include <fmt/core.h>

#include <algorithm>

namespace hostgraph {
namespace {

constexpr int kMaxLinesInCell = 40;

// In steps, so that text with only one kind of line end is not searched to its end for the other.
size_t FindLineEnd(std::string_view text, size_t from) {
  constexpr size_t kStep = 512;
  for (; from < text.size(); from += kStep) {
    const std::string_view part = text.substr(from, kStep);
    const size_t feed = part.find('\n');
    const size_t end = std::min(feed, part.substr(0, feed).find('\r'));
    if (end != std::string_view::npos) return from + end;
  }
  return text.size();
}

bool IsSeparator(char letter) {
  return letter == ',' || letter == ';' || letter == '\t' || letter == '|';
}

// kBroken: a quoted cell has text after its closing quote, so those quotes are not a pair.
enum class Quoting : uint8_t { kClosed, kOpen, kBroken };

Quoting QuotingOf(std::string_view text) {
  for (size_t at = text.find('"'); at != std::string_view::npos; at = text.find('"', at + 1)) {
    if (at > 0 && !IsSeparator(text[at - 1])) continue;
    at = text.find('"', at + 1);
    while (at != std::string_view::npos && text.substr(at).starts_with("\"\"")) {
      at = text.find('"', at + 2);
    }
    if (at == std::string_view::npos) return Quoting::kOpen;
    if (at + 1 < text.size() && !IsSeparator(text[at + 1])) return Quoting::kBroken;
  }
  return Quoting::kClosed;
}

}  // namespace

bool LineReader::Next(Line& line) {
  if (!error_.empty() || !input_.Fill(1)) return false;
  line.number = next_number_++;
  std::optional<size_t> end = FindEnd(0);
  line.too_long = !end;
  if (!end) {
    line.text.clear();
    SkipLongLine(line.number);
    return true;
  }
  const bool is_comment = Text().starts_with('#') || Text().starts_with('%');
  if (!is_comment && QuotingOf(Text().substr(0, *end)) == Quoting::kOpen) {
    std::optional<size_t> further = end;
    for (int lines = 1; lines < kMaxLinesInCell; ++lines) {
      further = FindEnd(AfterEnd(*further));
      const Quoting quoting = further ? QuotingOf(Text().substr(0, *further)) : Quoting::kBroken;
      if (quoting == Quoting::kOpen) continue;
      if (quoting == Quoting::kClosed) {
        end = further;
        next_number_ += lines;
      }
      break;
    }
  }
  line.text = Text().substr(0, *end);
  input_.Consume(AfterEnd(*end));
  return true;
}

void LineReader::SkipLongLine(uint64_t number) {
  const uint64_t most = input_.IsUnpacked() ? kMaxSkippedBytes : UINT64_MAX;
  for (uint64_t skipped = kMaxLineBytes; skipped < most; skipped += kMaxLineBytes) {
    input_.Consume(kMaxLineBytes);
    if (const std::optional<size_t> end = FindEnd(0)) {
      input_.Consume(AfterEnd(*end));
      return;
    }
  }
  error_ = fmt::format("line {} has not ended after {} MiB; unpack the file to read on", number,
                       kMaxSkippedBytes >> 20);
}

std::optional<size_t> LineReader::FindEnd(size_t from) {
  while (true) {
    const std::string_view text = Text();
    from = FindLineEnd(text, from);
    if (from > kMaxLineBytes) return std::nullopt;
    if (from < text.size() || !input_.Fill(from + 1)) return from;
  }
}

size_t LineReader::AfterEnd(size_t end) {
  input_.Fill(end + 2);
  return std::min(end + (Text().substr(end).starts_with("\r\n") ? 2 : 1), Text().size());
}

}  // namespace hostgraph
