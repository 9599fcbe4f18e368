#include "daemon/inputs/logs/edge_list_reader.h"

#include "daemon/inputs/logs/packet_sorter.h"
#include "daemon/inputs/logs/row_parser.h"
#include "daemon/inputs/logs/text_encoding.h"

namespace hostgraph {
namespace {

constexpr size_t kSampleLines = 100;
constexpr size_t kSampleBytes = MiB(1);
constexpr uint64_t kReportedRows = 10;

std::vector<Line> ReadSample(LineReader& lines) {
  std::vector<Line> sample;
  size_t bytes = 0;
  size_t rows = 0;
  for (Line line; rows < kSampleLines && bytes < kSampleBytes && lines.Next(line);) {
    bytes += sizeof line + line.text.size();
    if (!IsComment(line.text)) ++rows;
    sample.push_back(line);
    // Long lines have no text, so `bytes` does not count them.
    if (lines.unpacked_bytes() > 2 * LineReader::kMaxSkippedBytes) break;
  }
  return sample;
}

Result<> CheckSample(std::span<const Line> sample, const Layout& layout,
                     const ReadOptions& options) {
  const ReadOptions quiet{.utc_offset = options.utc_offset};
  RowParser parser(layout, quiet);
  Result<> verdict;
  for (const Line& line : sample) {
    const auto row = parser.Parse(line);
    if (row && *row) return {};
    if (!row && verdict) {
      verdict = Fail("it is not a capture or an edge list; line {}: {}", line.number, row.error());
    }
  }
  return verdict;
}

class EdgeListReader final : public PacketReader {
 public:
  EdgeListReader(LineReader lines, std::vector<Line> sample, Layout layout, ReadOptions options)
      : options_(std::move(options)),
        lines_(std::move(lines)),
        sample_(std::move(sample)),
        parser_(std::move(layout), options_),
        sorter_(options_.sort_bytes) {}

  bool ReadsAhead() const override { return true; }

  bool Read(PacketBatch& batch) override {
    const Result<> loaded = std::exchange(is_loaded_, true) ? Result<>() : Load(batch);
    const Result<bool> has_more = loaded.and_then([&] { return sorter_.Fill(batch); });
    if (!has_more) options_.decoding.warn(has_more.error() + "; the rest is not read");
    return has_more.value_or(false);
  }

 private:
  Result<> Load(PacketBatch& batch) {
    Result<> sorted;
    for (const Line& line : std::exchange(sample_, {})) {
      if (sorted) sorted = Take(line, batch);
    }
    for (Line line; sorted && lines_.Next(line);) sorted = Take(line, batch);
    const auto& warn = options_.decoding.warn;
    if (!sorted) warn(sorted.error() + "; the rest is not read");
    if (!lines_.error().empty()) warn("cannot be read to its end: " + lines_.error());
    if (const uint64_t bad = batch.skipped[Skip::kBadRow]; bad > kReportedRows) {
      warn(fmt::format("{} more bad rows", bad - kReportedRows));
    }
    return sorter_.Finish();
  }

  Result<> Take(const Line& line, PacketBatch& batch) {
    const auto row = parser_.Parse(line);
    if (!row && ++batch.skipped[Skip::kBadRow] <= kReportedRows) {
      options_.decoding.warn(fmt::format("line {}: {}", line.number, row.error()));
    }
    if (!row || !*row) return {};
    if ((*row)->forward == Traffic{} && (*row)->reverse == Traffic{})
      ++batch.skipped[Skip::kNoTraffic];
    Result<> added;
    ForEachDirection(**row, [&](const Packet& packet) {
      if (added) added = sorter_.Add(packet);
    });
    return added;
  }

  ReadOptions options_;
  LineReader lines_;
  std::vector<Line> sample_;
  RowParser parser_;
  PacketSorter sorter_;
  bool is_loaded_ = false;
};

}  // namespace

Result<std::unique_ptr<PacketReader>> OpenEdgeList(BlockReader input, const ReadOptions& options) {
  auto text = AsUtf8(std::move(input), options.block_bytes);
  if (!text) return tl::unexpected(text.error());
  LineReader lines(*std::move(text));
  std::vector<Line> sample = ReadSample(lines);
  auto layout = Layout::Detect(sample);
  if (!layout) return tl::unexpected(layout.error());
  if (const auto usable = CheckSample(sample, *layout, options); !usable)
    return tl::unexpected(usable.error());
  if (!options.filter.empty())
    return Fail("it is an edge list, and a filter applies only to packets");
  if (!layout->doubt.empty()) options.decoding.warn(layout->doubt);
  return std::make_unique<EdgeListReader>(std::move(lines), std::move(sample), *std::move(layout),
                                          options);
}

}  // namespace hostgraph
