#include "daemon/storage/sums/sum_file.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <xxhash.h>

#include <array>
#include <cstdio>
#include <utility>
#include <vector>

namespace hostgraph {
namespace {

constexpr size_t kSumBlockBytes = 16'000;
constexpr size_t kHeadBytes = 16;  // A block's length and its checksum.

// The bits below the number of a sum's label and direction.
constexpr uint64_t kWithConnections = 1;
constexpr uint64_t kOneTick = 2;
constexpr uint64_t kSameTicks = 4;  // As the pair's sum before it, which a reply often has.
constexpr int kFlagBits = 3;

// A block from another place or another file fails it too.
uint64_t ChecksumOf(std::string_view block, uint64_t fingerprint, size_t offset) {
  return XXH3_64bits_withSeed(block.data(), block.size(), fingerprint + offset);
}

class SumFileReader final : public PairStream {
 public:
  SumFileReader(std::shared_ptr<const StoredSum> sum, Duration resolution, Budget& budget)
      : sum_(std::move(sum)),
        first_tick_(Floor(sum_->key().start, resolution)),
        resolution_(resolution),
        budget_(budget),
        bytes_(budget.memory()),
        kinds_(budget.memory()) {
    FindPair();
  }

  void Take(LabelSums& sums) override {
    Decoder block = block_;  // A copy can stay in registers.
    LabelSum sum;
    for (uint64_t left = entries_; left > 0; --left) {
      const uint64_t head = block.Varint();
      if (head >> kFlagBits >= kinds_.size()) {
        const uint64_t stored = block.Varint();
        kinds_.emplace_back(LabelOfStored(stored >> 1), static_cast<Direction>(stored & 1));
      }
      std::tie(sum.label, sum.direction) = kinds_.at(head >> kFlagBits);
      sum.traffic.packets = block.Varint();
      sum.traffic.bytes = block.Varint();
      sum.traffic.connections = (head & kWithConnections) != 0 ? block.Varint() : 0;
      if ((head & kSameTicks) == 0) {
        sum.span.from = first_tick_ + (static_cast<int64_t>(block.Varint()) * resolution_);
        const auto ticks = static_cast<int64_t>((head & kOneTick) != 0 ? 0 : block.Varint());
        sum.span.to = sum.span.from + (ticks * resolution_) + Duration(1);
      }
      sums.Add(sum);
    }
    block_ = block;
    FindPair();
  }

 private:
  void FindPair() {
    if (block_.done() && !LoadBlock()) {
      End();
      return;
    }
    entries_ = edge_.Read(block_);
    MoveTo({.low = edge_.host(), .high = edge_.peer()});
  }

  // An empty block ends the file.
  bool LoadBlock() {
    const Descriptor file(open(sum_->path().c_str(), O_RDONLY | O_CLOEXEC));
    if (!file.valid() && (errno == EMFILE || errno == ENFILE || errno == ENOMEM))
      throw StorageError(fmt::format("{}: {}", sum_->path(), LastSystemError()));
    if (!file.valid()) sum_->ThrowDamaged("cannot be opened: " + LastSystemError());
    const size_t start = offset_;
    Decoder head(Read(file, kHeadBytes));
    const uint64_t length = head.Fixed();
    const uint64_t checksum = head.Fixed();
    const std::string_view block = Read(file, length);
    if (checksum != ChecksumOf(block, sum_->fingerprint(), start))
      sum_->ThrowDamaged("fails its checksum");
    block_ = Decoder(block);
    edge_ = {};
    kinds_.clear();
    return length > 0 && budget_.Spend(length / kBytesPerStep);
  }

  // Valid until the next call.
  std::string_view Read(const Descriptor& file, size_t count) {
    if (count > sum_->bytes() - offset_) sum_->ThrowDamaged("is cut short");
    if (bytes_.size() < count) bytes_.resize(count);
    const ssize_t got = pread(file.get(), bytes_.data(), count, static_cast<off_t>(offset_));
    if (got < 0) sum_->ThrowDamaged("cannot be read: " + LastSystemError());
    if (std::cmp_less(got, count)) sum_->ThrowDamaged("is cut short");
    offset_ += count;
    return {bytes_.data(), count};
  }

  std::shared_ptr<const StoredSum> sum_;
  Time first_tick_;
  Duration resolution_;
  Budget& budget_;
  size_t offset_ = 0;
  std::pmr::string bytes_;
  Decoder block_{""};
  EdgeCoder edge_;
  uint64_t entries_ = 0;
  std::pmr::vector<std::pair<Label, Direction>> kinds_;  // By their numbers in the block.
};

}  // namespace

std::unique_ptr<PairStream> OpenSumFile(std::shared_ptr<const StoredSum> sum, Duration resolution,
                                        Budget& budget) {
  return std::make_unique<SumFileReader>(std::move(sum), resolution, budget);
}

SumFileWriter::SumFileWriter(std::string folder, SumKey key, uint64_t fingerprint,
                             Duration resolution)
    : folder_(std::move(folder)), key_(key), fingerprint_(fingerprint), resolution_(resolution) {
  if (mkdir(folder_.c_str(), S_IRWXU) != 0 && errno != EEXIST) ThrowLastError();
  file_ = Descriptor(
      open(UnfinishedPath().c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, S_IRUSR | S_IWUSR));
  if (!file_.valid()) ThrowLastError();
}

SumFileWriter::~SumFileWriter() { unlink(UnfinishedPath().c_str()); }

void SumFileWriter::Add(const SortedPair& pair, std::span<const LabelSum> sums) {
  if (block_.bytes().size() >= kSumBlockBytes) WriteBlock();
  edge_.Write(block_, pair.low, pair.high, sums.size());
  const Time first_tick = Floor(key_.start, resolution_);
  TimeRange previous = kNoTime;
  for (const LabelSum& sum : sums) {
    const auto& [label, direction, traffic, span] = sum;
    const auto [number, is_new] = numbers_.try_emplace(sum.key(), numbers_.size());
    const bool has_same_ticks = span == std::exchange(previous, span);
    const bool has_one_tick = span.to - span.from == Duration(1);
    block_.Varint((number->second << kFlagBits) | (traffic.connections > 0 ? kWithConnections : 0) |
                  (has_one_tick ? kOneTick : 0) | (has_same_ticks ? kSameTicks : 0));
    if (is_new) block_.Varint((StoredLabel(label) << 1) | static_cast<uint64_t>(direction));
    block_.Varint(traffic.packets).Varint(traffic.bytes);
    if (traffic.connections > 0) block_.Varint(traffic.connections);
    if (has_same_ticks) continue;
    block_.Varint((span.from - first_tick) / resolution_);
    if (!has_one_tick) block_.Varint((span.to - span.from) / resolution_);
  }
}

std::shared_ptr<const StoredSum> SumFileWriter::Finish() {
  if (!block_.bytes().empty()) WriteBlock();
  WriteBlock();
  auto sum = std::make_shared<StoredSum>(folder_, key_, fingerprint_, written_);
  if (fsync(file_.get()) != 0 || std::rename(UnfinishedPath().c_str(), sum->path().c_str()) != 0)
    ThrowLastError();
  return sum;
}

void SumFileWriter::WriteBlock() {
  const std::string& block = block_.bytes();
  const std::string whole =
      Encoder().Fixed(block.size()).Fixed(ChecksumOf(block, fingerprint_, written_)).bytes() +
      block;
  errno = ENOSPC;  // What a short write means.
  if (write(file_.get(), whole.data(), whole.size()) != std::ssize(whole)) ThrowLastError();
  written_ += whole.size();
  block_.Clear();
  edge_ = {};
  numbers_.clear();
}

void SumFileWriter::ThrowLastError() const {
  throw StorageError(fmt::format("{}: {}", folder_, LastSystemError()));
}

}  // namespace hostgraph
