#include "daemon/inputs/replayed_file.h"

#include "daemon/inputs/file_formats.h"
#include "daemon/inputs/sorted_reader.h"
#include "daemon/system/machine.h"

namespace hostgraph {
namespace {

bool IsOutOfOrder(const StrayFilter::Stamps& stamps, Duration lateness) {
  return stamps.disorder > lateness || stamps.HasTooManyStrays();
}

}  // namespace

ReplayedFile::ReplayedFile(std::string path, ReadOptions options, SourceStatus& status,
                           ReplayedFolder* folder, const StopSignal& stop,
                           std::atomic<uint64_t>& read_bytes)
    : path_(std::move(path)),
      options_(std::move(options)),
      status_(status),
      folder_(folder),
      stop_(stop),
      read_bytes_(read_bytes) {
  batch_.source = status.id();
  options_.decoding.warn = [this](const std::string& text) {
    if (!stop_.raised()) folder_ != nullptr ? folder_->Warn(path_, text) : status_.Warn(text);
  };
  options_.name_format = [&status](std::string_view format) { status.NoteFormat(format); };
  options_.note_date_order = [this](auto order) { options_.edge_list.date_order = order; };
  options_.is_in_folder = folder != nullptr;
}

Result<> ReplayedFile::Probe() {
  if (!IsRereadable(path_)) return {};
  const bool knew_date_order = options_.edge_list.date_order.has_value();
  auto reader = OpenUnnoticed();
  // The date that settled the order may have come too late to go on from.
  if (!reader && !knew_date_order && options_.edge_list.date_order) reader = OpenUnnoticed();
  if (!reader && folder_ != nullptr) {
    folder_->PassOver(path_, reader.error());
    is_passed_over_ = ended_ = true;
    return {};
  }
  if (!reader) return tl::unexpected(reader.error());
  PacketBatch first;
  if (!(*reader)->IsLog()) (*reader)->Read(first);
  if (!first.packets.empty()) opening_time_ = first.packets[0].time;
  // With two packets, one stray stamp cannot make the file wait past its turn.
  if (first.packets.size() >= 2) {
    start_ = std::min(first.packets[0].time, first.packets[1].time);
    opening_time_ = start_;
  }
  probed_ = true;
  is_capture_ = !(*reader)->IsLog();
  return {};
}

Result<> ReplayedFile::LoadIfLog(ReplayedLogs& logs, PacketSink& gaps) {
  if (!may_be_log()) return {};
  if (auto begun = BeginReading(); !begun || !reader_ || !reader_->IsLog()) return begun;
  bool has_traffic = false;
  bool has_names = false;
  uint64_t passed_over = 0;
  for (; !ended_; batch_.Clear()) {
    ended_ = !reader_->Read(batch_);
    status_.Count(batch_);
    has_traffic = has_traffic || !batch_.packets.empty();
    has_names = has_names || batch_.name_rows > 0;
    passed_over += batch_.skipped[Skip::kNoTraffic];
    gaps.NoteGap({.range = batch_.lost, .reason = Shortfall::kDropped});
    if (const auto added = logs.Add(batch_.packets); !added)
      return Fail("cannot read {}: {}", status_.name(), added.error());
  }
  if (!has_traffic && has_names) {
    has_only_names_ = true;
  } else if (!has_traffic && folder_ != nullptr) {
    folder_->PassOver(path_, "it states no traffic");
  } else if (!has_traffic && passed_over > 0) {
    options_.decoding.warn(
        "none of its lines states any traffic; docs/logs.md lists the logs that do");
  }
  Close();
  return {};
}

std::optional<ReplayedFile::Disorder> ReplayedFile::Survey(Duration lateness) const {
  if (!is_capture_) return std::nullopt;
  const auto reader = OpenUnnoticed();
  if (!reader) return std::nullopt;  // Reading it will say why.
  StrayFilter strays = MakeStrayFilter();
  PacketBatch batch;
  for (bool has_more = true; has_more && !stop_.raised(); batch.Clear()) {
    has_more = (*reader)->Read(batch);
    strays.Filter(batch.packets, /*at_end=*/!has_more);
  }
  const StrayFilter::Stamps& stamps = strays.stamps();
  if (!IsOutOfOrder(stamps, lateness)) return std::nullopt;
  return Disorder{.earliest = stamps.earliest,
                  .believed_until = stamps.HasTooManyStrays()
                                        ? Time::max()
                                        : stamps.latest + StrayFilter::kLeadOfOne};
}

void ReplayedFile::PlanSorting(Disorder disorder) {
  start_ = disorder.earliest;
  believed_until_ = disorder.believed_until;
}

bool ReplayedFile::NeedsSorting(Duration lateness) const {
  return is_capture_ && IsOutOfOrder(strays_.stamps(), lateness);
}

StrayFilter ReplayedFile::MakeStrayFilter(Time believed_until) const {
  return StrayFilter(
      {.wall_clock = WallClock(), .believed_until = believed_until, .stored_clock = stored_clock_});
}

void ReplayedFile::Rewind() {
  reader_.reset();
  ended_ = is_passed_over_;
  advisor_ = {};
  batch_ = {.source = status_.id()};
  taken_ = 0;
  status_.ClearCounts();
}

Result<> ReplayedFile::BeginReading() {
  if (reader_ || ended_) return {};
  auto reader = OpenInTimeOrder();
  if (!reader && !probed_ && !stop_.raised()) return tl::unexpected(reader.error());
  if (reader) {
    reader_ = *std::move(reader);
  } else {
    options_.decoding.warn(reader.error());
    ended_ = true;
  }
  return {};
}

Result<> ReplayedFile::Refill() {
  if (auto begun = BeginReading(); !begun) return begun;
  while (pending().empty() && !ended_) {
    batch_.Clear();
    taken_ = 0;
    ended_ = !reader_->Read(batch_);
    status_.Count(batch_);
    advisor_.Observe(batch_.packets, ended_, options_.decoding);
    lost_ = lost_.Hull(batch_.lost);
    strays_.Filter(batch_.packets, ended_);
  }
  if (!opening_time_ && !pending().empty()) opening_time_ = pending().front().time;
  if (done()) Close();
  return {};
}

void ReplayedFile::Close() {
  if (const StrayFilter::Stamps& stamps = strays_.stamps(); stamps.strays > 0) {
    options_.decoding.warn(
        fmt::format("stamps far ahead of the rest were not believed, and their packets count as "
                    "late: {}, the first for {}",
                    stamps.strays, FormatTime(stamps.first_stray)));
  }
  reader_.reset();
  batch_ = {};
  taken_ = 0;
  if (folder_ == nullptr) status_.SetState(SourceState::kDone);
}

Result<std::unique_ptr<PacketReader>> ReplayedFile::OpenUnnoticed() const {
  return Open(options_.ForLookingAhead(), unnoticed_bytes_);
}

Result<std::unique_ptr<PacketReader>> ReplayedFile::OpenInTimeOrder() {
  auto reader = Open(options_, read_bytes_);

  strays_ = MakeStrayFilter();
  if (!reader || !believed_until_) return reader;
  auto sorted = SortPackets(**reader, options_);
  if (!sorted) {
    options_.decoding.warn(fmt::format("its packets stay out of order: {}", sorted.error()));
    return Open(options_, unnoticed_bytes_);
  }
  strays_ = MakeStrayFilter(*believed_until_);
  return sorted;
}

Result<std::unique_ptr<PacketReader>> ReplayedFile::Open(const ReadOptions& options,
                                                         std::atomic<uint64_t>& read_bytes) const {
  auto stream = OpenFile(path_, stop_, read_bytes);
  auto reader =
      stream ? OpenPacketReader(*std::move(stream), options) : tl::unexpected(stream.error());
  if (!reader && folder_ == nullptr)
    return Fail("cannot read {}: {}", status_.name(), reader.error());
  return reader;
}

}  // namespace hostgraph
