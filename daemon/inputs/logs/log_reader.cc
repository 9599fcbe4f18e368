#include "daemon/inputs/logs/log_reader.h"

#include <algorithm>
#include <utility>
#include <variant>
#include <vector>

#include "daemon/inputs/logs/log_parser.h"
#include "daemon/inputs/logs/syntax/json_reader.h"
#include "daemon/inputs/logs/syntax/text_encoding.h"

namespace hostgraph {
namespace {

constexpr size_t kSampleRows = 100;
constexpr size_t kSampleBytes = MiB(1);
constexpr size_t kLargestJsonRecord = MiB(16);

// The lines of a text, or the objects of JSON.
class Records {
 public:
  static Records Of(BlockReader text, const ReadOptions& options) {
    constexpr size_t kStartBytes = 512;
    text.Fill(kStartBytes);
    if (!LooksLikeJson(AsText(text.available()).substr(0, kStartBytes)))
      return Records(LineReader(std::move(text)));
    // Parsed, a record takes several times its size.
    return Records(
        JsonReader(std::move(text), std::min(options.scratch_bytes / 8, kLargestJsonRecord)));
  }

  bool Next(Line& record) {
    return std::visit([&](auto& reader) { return reader.Next(record); }, reader_);
  }
  std::string error() const {
    return std::visit([](const auto& reader) { return reader.error(); }, reader_);
  }
  bool is_json() const { return std::holds_alternative<JsonReader>(reader_); }

  std::vector<Line> ReadSample() {
    std::vector<Line> sample;
    size_t bytes = 0;
    size_t rows = 0;
    for (Line line; rows < kSampleRows && bytes < kSampleBytes && Next(line);) {
      bytes += sizeof line + line.text.size();
      if (!IsComment(line.text)) ++rows;
      sample.push_back(line);
      // Long lines have no text, so `bytes` does not count them.
      const auto* lines = std::get_if<LineReader>(&reader_);
      if (lines != nullptr && lines->unpacked_bytes() > 2 * LineReader::kMaxSkippedBytes) break;
    }
    return sample;
  }

 private:
  explicit Records(std::variant<LineReader, JsonReader> reader) : reader_(std::move(reader)) {}

  std::variant<LineReader, JsonReader> reader_;
};

// If the sample's dates leave open whether the day or the month comes first, reads on until one
// tells, and adds those records to the sample. Fails if they are too many to hold.
Result<> SettleDateOrder(Records& records, std::vector<Line>& sample, ReadOptions& options) {
  const ReadOptions quiet = options.ForLookingAhead();
  const auto parser = LogParser::Unchecked(sample, quiet);
  if (!parser) return tl::unexpected(parser.error());
  PacketBatch batch;
  const auto look = [&](const Line& line) {
    (*parser)->Parse(line, batch);
    batch.Clear();
  };

  for (const Line& line : sample) look(line);
  size_t bytes = 0;
  for (Line line; (*parser)->times().awaits_order() && records.Next(line);) {
    look(line);
    bytes += sizeof line + line.text.size();
    if (bytes <= options.scratch_bytes / 2) sample.push_back(line);
  }
  const auto order = (*parser)->times().order();
  options.edge_list.date_order = order;
  if (order && options.note_date_order) options.note_date_order(*order);
  if (bytes <= options.scratch_bytes / 2) return {};
  return Fail(
      "its dates may have the day or the month first; set edge_list.date_order to day_first or "
      "month_first");
}

class LogReader final : public PacketReader {
 public:
  LogReader(Records records, ReadOptions options)
      : options_(std::move(options)), records_(std::move(records)) {}

  Result<> Recognise() {
    sample_ = records_.ReadSample();
    if (records_.is_json() && std::ranges::none_of(sample_, [](const Line& line) {
          return line.text.starts_with('{');
        })) {
      if (!records_.error().empty()) return Fail("{}", records_.error());
      // An empty list is what a query without results gives.
      if (!sample_.empty()) return Fail("{}", kUnknownJson);
    }
    if (auto settled = SettleDateOrder(records_, sample_, options_); !settled) return settled;
    auto parser = LogParser::For(sample_, options_);
    if (!parser) return tl::unexpected(parser.error());
    parser_ = *std::move(parser);
    return {};
  }

  bool IsLog() const override { return true; }

  bool Read(PacketBatch& batch) override {
    for (; !batch.full() && next_in_sample_ < sample_.size(); ++next_in_sample_)
      parser_->Parse(sample_[next_in_sample_], batch);
    while (!batch.full()) {
      if (!records_.Next(record_)) {
        parser_->Finish(batch);
        if (!records_.error().empty())
          options_.decoding.warn("cannot be read to its end: " + records_.error());
        return false;
      }
      parser_->Parse(record_, batch);
    }
    return true;
  }

 private:
  ReadOptions options_;
  Records records_;
  std::vector<Line> sample_;
  size_t next_in_sample_ = 0;
  Line record_;
  std::unique_ptr<LogParser> parser_;
};

}  // namespace

Result<std::unique_ptr<PacketReader>> OpenLog(BlockReader input, const ReadOptions& options) {
  auto text = AsUtf8(std::move(input), options.block_bytes);
  if (!text) return tl::unexpected(text.error());
  auto reader = std::make_unique<LogReader>(Records::Of(*std::move(text), options), options);
  if (const auto recognised = reader->Recognise(); !recognised)
    return tl::unexpected(recognised.error());
  if (!options.filter.empty())
    return Fail("it is a log or an edge list, and a filter applies only to packets");
  return reader;
}

}  // namespace hostgraph
