#include "daemon/inputs/follow/line_cutter.h"

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace hostgraph {
namespace {

constexpr size_t kChunkBytes = 2 * LineReader::kMaxLineBytes;
constexpr size_t kLinesPerCut = 1024;
constexpr std::string_view kByteOrderMark = "\xef\xbb\xbf";

// The mark and a carriage return are no part of the line.
constexpr size_t kMaxUnendedBytes = kByteOrderMark.size() + LineReader::kMaxLineBytes + 1;

}  // namespace

Result<LineCutter> LineCutter::Before(LogFile& file, LogPlace place, uint64_t bytes) {
  if (place.offset <= bytes) return LineCutter();
  std::optional<uint64_t> first;
  uint64_t line_ends = 0;
  for (uint64_t offset = place.offset - bytes; offset < place.offset; offset += kChunkBytes) {
    const auto text = file.Read(offset, std::min<uint64_t>(kChunkBytes, place.offset - offset));
    if (!text) return tl::unexpected(text.error());
    if (const size_t end = text->find('\n'); !first && end != std::string::npos)
      first = offset + end + 1;
    line_ends += static_cast<uint64_t>(std::ranges::count(*text, '\n'));
  }
  if (!first || line_ends > place.lines) return LineCutter(place);
  return LineCutter({.offset = *first, .lines = place.lines - (line_ends - 1)});
}

Result<LineCutter::Cut> LineCutter::Next(LogFile& file, bool has_ended) {
  const auto chunk = file.Read(scanned_to_, kChunkBytes);
  if (!chunk) return tl::unexpected(chunk.error());
  Cut cut{.has_more = chunk->size() == kChunkBytes};
  std::string_view rest = *chunk;
  const auto consume = [&](size_t bytes) {
    rest.remove_prefix(bytes);
    scanned_to_ += bytes;
  };
  while (cut.lines.size() < kLinesPerCut) {
    // A writer that keeps its offset when its file is truncated leaves a hole of zeros.
    consume(std::min(rest.find_first_not_of('\0'), rest.size()));
    const size_t end = rest.find('\n');
    if (end == std::string_view::npos) break;
    AddLine(rest.substr(0, end), scanned_to_ + end + 1, cut);
    consume(end + 1);
  }
  if (cut.lines.size() == kLinesPerCut) {
    cut.has_more = true;
  } else if (has_ended && !cut.has_more && cut.lines.empty() && (is_too_long_ || !rest.empty())) {
    AddLine(rest, scanned_to_ + rest.size(), cut);
    consume(rest.size());
  } else if (is_too_long_ || rest.size() > kMaxUnendedBytes) {
    is_too_long_ = true;
    consume(rest.size());
  }
  return cut;
}

void LineCutter::AddLine(std::string_view text, uint64_t end, Cut& cut) {
  if (text.ends_with('\r')) text.remove_suffix(1);
  if (place_.lines == 0 && text.starts_with(kByteOrderMark))
    text.remove_prefix(kByteOrderMark.size());
  const bool too_long =
      std::exchange(is_too_long_, false) || text.size() > LineReader::kMaxLineBytes;
  place_ = {.offset = end, .lines = place_.lines + 1};
  cut.lines.push_back(
      {.number = place_.lines, .text = std::string(too_long ? "" : text), .too_long = too_long});
  cut.ends.push_back(place_);
}

}  // namespace hostgraph
