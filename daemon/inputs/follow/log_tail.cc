#include "daemon/inputs/follow/log_tail.h"

#include <fmt/format.h>

#include <chrono>
#include <filesystem>
#include <utility>
#include <vector>

#include "core/model/text.h"
#include "daemon/system/machine.h"

namespace hostgraph {
namespace {

constexpr size_t kRowsInSample = 100;
constexpr uint64_t kBytesInSample = MiB(1);
constexpr Duration kLongestLead = std::chrono::seconds(5);

struct LogSample {
  std::vector<Line> lines{};
  LogPlace end{};
  size_t rows = 0;
  bool is_full = false;
};

Result<LogSample> SampleOf(LogFile& file, bool has_ended) {
  LogSample sample;
  LineCutter cutter;
  size_t bytes = 0;
  for (bool has_more = true; has_more;) {
    auto cut = cutter.Next(file, has_ended);
    if (!cut && sample.lines.empty()) return tl::unexpected(cut.error());
    if (!cut) break;
    has_more = cut->has_more || !cut->lines.empty();
    for (size_t i = 0; i < cut->lines.size(); ++i) {
      const Line& line = sample.lines.emplace_back(std::move(cut->lines[i]));
      sample.end = cut->ends[i];
      bytes += sizeof line + (line.too_long ? LineReader::kMaxLineBytes : line.text.size());
      if (!Trim(line.text).empty() && !IsComment(line.text)) ++sample.rows;
      sample.is_full = sample.rows == kRowsInSample || bytes >= kBytesInSample;
      if (sample.is_full) return sample;
    }
  }
  return sample;
}

}  // namespace

LogTail::LogTail(const Following& following, LogFile file, uint64_t number, const FileMark& mark)
    : following_(following),
      file_(std::move(file)),
      number_(number),
      resume_(mark.ResumePlace()),
      counted_to_(mark.read_to.offset),
      options_(following.options),
      batch_{.source = following.status.id()} {
  std::error_code ignored;
  options_.is_in_folder = std::filesystem::is_directory(following.path, ignored);
  const std::string name = std::filesystem::path(file_.path()).filename();
  options_.decoding.warn = [&status = following.status,
                            prefix = file_.path() == following.path ? "" : name + ": "](
                               const std::string& text) { status.Warn(prefix + text); };
}

Result<LogTail::Step> LogTail::Read(bool has_ended) {
  if (!Deliver()) return Step::kNoRoom;
  if (!file_.Refresh()) return Step::kCut;
  const uint64_t size = file_.facts().size;
  if (is_passed_over_ || (exhausted_size_ == size && !has_ended)) return Step::kAtEnd;
  if (!parser_) {
    if (const auto tried = Recognise(has_ended); !tried) return tl::unexpected(tried.error());
    if (parser_) return Step::kRead;
    exhausted_size_ = size;
    return Step::kAtEnd;
  }
  LineCutter ahead = cutter_;
  const auto cut = ahead.Next(file_, has_ended);
  if (!cut) return tl::unexpected(cut.error());
  // What was read may be another file's text by now.
  if (!file_.Refresh()) return Step::kCut;
  Parse(*cut, std::exchange(cutter_, ahead).place());
  if (!Deliver()) return Step::kNoRoom;
  if (cut->has_more || !cut->lines.empty()) return Step::kRead;
  exhausted_size_ = size;
  return Step::kAtEnd;
}

void LogTail::MoveTo(LogFile copy) {
  file_ = std::move(copy);
  // The copy may be shorter than the start that the bookmark knows the file by.
  following_.rows.WithBookmark(following_.path, [&](Bookmark& bookmark) {
    if (const auto found = bookmark.files.find(number_); found != bookmark.files.end())
      found->second.identity = file_.Identity();
  });
  exhausted_size_.reset();
}

// A header may come line by line, so the format is settled only once there is a row to go by.
Result<> LogTail::Recognise(bool has_ended) {
  const auto sample = SampleOf(file_, has_ended);
  if (!sample) return tl::unexpected(sample.error());
  if (sample->rows == 0 && !sample->is_full) return {};
  const Result<bool> has_row = HasRow(sample->lines);
  if (has_row && !*has_row && !sample->is_full) return {};
  auto parser = has_row.and_then([&](bool) { return LogParser::For(sample->lines, options_); });
  if (!parser) {
    is_passed_over_ = sample->is_full;
    Complain(fmt::format("{} is passed over: {}",
                         std::filesystem::path(file_.path()).filename().native(), parser.error()));
    return {};
  }
  Complain("");
  parser_ = *std::move(parser);
  exhausted_size_.reset();
  return SkipAhead(sample->lines, sample->end);
}

// Tries the sample without leaving a trace.
Result<bool> LogTail::HasRow(std::span<const Line> sample) const {
  const ReadOptions quiet = options_.ForLookingAhead();
  const auto parser = LogParser::For(sample, quiet);
  if (!parser) return tl::unexpected(parser.error());
  PacketBatch batch;
  for (const Line& line : sample) (*parser)->Parse(line, batch);
  bool has_row = !batch.packets.empty();
  batch.skipped.ForEach([&](std::string_view /*reason*/, uint64_t count) { has_row |= count > 0; });
  return has_row;
}

Result<> LogTail::SkipAhead(std::span<const Line> sample, LogPlace sample_end) {
  if (resume_.offset <= sample_end.offset + kRecalledBytes) return {};
  const auto cutter = LineCutter::Before(file_, resume_, kRecalledBytes);
  if (!cutter) {
    parser_.reset();
    return tl::unexpected(cutter.error());
  }
  cutter_ = *cutter;
  PacketBatch counted_before;
  for (const Line& line : sample) parser_->Parse(line, counted_before);  // For its header.
  return {};
}

void LogTail::Parse(const LineCutter::Cut& cut, LogPlace from) {
  batch_.Clear();
  std::vector<size_t> packets_until;
  for (size_t i = 0; i < cut.lines.size(); ++i) {
    parser_->Parse(cut.lines[i], batch_);
    packets_until.push_back(batch_.packets.size());
    if (cut.ends[i].offset > counted_to_) continue;
    batch_.skipped = {};
    batch_.lost = kNoTime;
  }
  CheckTimes();
  size_t first = 0;
  for (size_t i = 0; i < cut.lines.size(); ++i) {
    rows_.push_back(
        {.from = std::exchange(from, cut.ends[i]),
         .to = cut.ends[i],
         .packets = std::span(batch_.packets).subspan(first, packets_until[i] - first)});
    first = packets_until[i];
  }
  // The traffic is counted as it is taken.
  PacketBatch counts;
  counts.AddCounts(batch_);
  following_.status.Count(counts);
  following_.sink.NoteGap({.range = batch_.lost, .reason = Shortfall::kDropped});
}

void LogTail::CheckTimes() {
  const Time now = WallClock();
  bool has_future = false;
  for (Packet& packet : batch_.packets) {
    has_future |= packet.time > now + kLongestLead;
    if (packet.time == Time()) packet.time = Packet::kUntimed;  // Its table has no times.
  }
  if (!has_future) return;
  following_.sink.NoteGap(
      {.range = {.from = now, .to = now + Duration(1)}, .reason = Shortfall::kMoved});
  following_.status.Warn(
      "some rows are stamped in the future, and were booked when they were read; check the "
      "writer's clock and edge_list.utc_offset");
}

bool LogTail::Deliver() {
  if (rows_.empty()) return true;
  const RowSink::Taken taken =
      following_.rows.AddRows(following_.path, number_, file_.Identity(), rows_);
  following_.status.CountTraffic(taken.traffic);
  rows_.erase(rows_.begin(), rows_.begin() + static_cast<ptrdiff_t>(taken.rows));
  return rows_.empty();
}

void LogTail::Complain(const std::string& text) {
  if (text == complaint_) return;
  following_.status.Withdraw(std::exchange(complaint_, text));
  if (!text.empty()) following_.status.Warn(text);
}

}  // namespace hostgraph
