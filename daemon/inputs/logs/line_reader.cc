#include "daemon/inputs/logs/line_reader.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/model/text.h"

namespace hostgraph {
namespace {

constexpr int kMaxLinesInCell = 20;

bool IsLineEnd(char letter) { return letter == '\n' || letter == '\r'; }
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

// Spreadsheets pad with no-break spaces too.
std::string_view TrimCell(std::string_view cell) {
  constexpr std::string_view kNoBreakSpace = "\xc2\xa0";
  for (cell = Trim(cell); cell.starts_with(kNoBreakSpace);) cell = Trim(cell.substr(2));
  while (cell.ends_with(kNoBreakSpace)) cell = Trim(cell.substr(0, cell.size() - 2));
  return cell;
}

// `rest` starts with a quote. Consumes through the closing one.
bool TakeQuoted(std::string_view& rest, std::string& cell) {
  while (true) {
    const size_t close = rest.find('"', 1);
    if (close == std::string_view::npos) return false;
    cell += rest.substr(1, close - 1);
    rest.remove_prefix(close + 1);
    if (!rest.starts_with('"')) return true;
    cell += '"';
  }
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
    from = std::find_if(text.begin() + from, text.end(), IsLineEnd) - text.begin();
    if (from > kMaxLineBytes) return std::nullopt;
    if (from < text.size() || !input_.Fill(from + 1)) return from;
  }
}

size_t LineReader::AfterEnd(size_t end) {
  input_.Fill(end + 2);
  return std::min(end + (Text().substr(end).starts_with("\r\n") ? 2 : 1), Text().size());
}

bool SplitCells(std::string_view line, char delimiter, std::vector<std::string>& cells) {
  const bool by_blanks = delimiter == ' ';
  const std::string_view blanks = delimiter == '\t' ? " " : " \t";
  cells.clear();
  for (std::string_view rest = line; !rest.empty();) {
    rest.remove_prefix(std::min(rest.find_first_not_of(blanks), rest.size()));
    std::string& cell = cells.emplace_back();
    if (rest.starts_with('"') && !TakeQuoted(rest, cell)) return false;
    const size_t end =
        std::min(by_blanks ? rest.find_first_of(blanks) : rest.find(delimiter), rest.size());
    cell += rest.substr(0, end);
    if (const std::string_view trimmed = TrimCell(cell); trimmed.size() != cell.size())
      cell = std::string(trimmed);
    rest.remove_prefix(std::min(end + 1, rest.size()));
  }
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return true;
}

}  // namespace hostgraph
