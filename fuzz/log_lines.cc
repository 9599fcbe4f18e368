// Input: a byte that picks the options, and the lines of a known log: a table, or messages with or
// without what syslog puts in front. They are read as a file, and cut as a log that grows.

#include <fmt/format.h>
#include <sys/mman.h>
#include <unistd.h>

#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "daemon/inputs/follow/line_cutter.h"
#include "fuzz/harness.h"

namespace hostgraph::fuzz {
namespace {

// A line's number, its text, whether it is too long, and the offset of its end.
using CutLines = std::vector<std::tuple<uint64_t, std::string, bool, uint64_t>>;

// Inputs are short, so the first few bytes 0xff each stand for almost the longest line.
std::string WithLongLines(std::string_view input) {
  std::string text;
  for (const char letter : input) {
    const bool is_long = letter == '\xff' && text.size() < 3 * LineReader::kMaxLineBytes;
    text.append(is_long ? LineReader::kMaxLineBytes - 8 : 1, letter);
  }
  return text;
}

void CutToEnd(LineCutter& cutter, LogFile& file, bool has_ended, CutLines& lines) {
  for (bool has_more = true; has_more;) {
    const auto cut = cutter.Next(file, has_ended);
    Require(cut && cut->lines.size() == cut->ends.size(), "each line has an end");
    for (size_t i = 0; i < cut->lines.size(); ++i) {
      const Line& line = cut->lines[i];
      Require(line.number == lines.size() + 1, "lines are numbered in order");
      Require(line.text.size() <= LineReader::kMaxLineBytes, "a line keeps to its limit");
      lines.emplace_back(line.number, line.text, line.too_long, cut->ends[i].offset);
    }
    has_more = cut->has_more || !cut->lines.empty();
  }
}

void CutWhileGrowing(std::string_view text, size_t pieces) {
  static const StopSignal never_raised;
  const Descriptor writer(memfd_create("log", MFD_CLOEXEC));
  auto file = LogFile::Open(fmt::format("/proc/self/fd/{}", writer.get()), 0, never_raised);
  Require(file.has_value(), "a file in memory opens");

  CutLines in_pieces;
  LineCutter follower;
  for (; pieces > 0; --pieces) {
    const size_t bytes = text.size() / pieces;
    Require(std::cmp_equal(write(writer.get(), text.data(), bytes), bytes), "the file grows");
    text.remove_prefix(bytes);
    CutToEnd(follower, *file, /*has_ended=*/false, in_pieces);
  }
  CutToEnd(follower, *file, /*has_ended=*/true, in_pieces);

  CutLines whole;
  LineCutter reader;
  CutToEnd(reader, *file, /*has_ended=*/true, whole);
  Require(in_pieces == whole, "cutting in pieces gives the same lines as cutting whole");
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size == 0) return -1;
  ReadLog({data + 1, size - 1}, data[0]);
  CutWhileGrowing(WithLongLines(AsText({data + 1, size - 1})), 2 + (size % 7));
  return 0;
}

}  // namespace hostgraph::fuzz
