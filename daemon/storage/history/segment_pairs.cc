#include "daemon/storage/history/segment_pairs.h"

#include <optional>
#include <string>
#include <utility>

#include "daemon/storage/history/block_reader.h"

namespace hostgraph {
namespace {

// The blocks by source, and those by destination, are each sorted by host and peer. So the edges
// whose host is the lower come in the order of their pairs, and each is in just one of the two.
class SegmentPairs final : public PairStream {
 public:
  SegmentPairs(const Segment& segment, Direction direction, Duration resolution, TimeRange range,
               std::shared_ptr<Cursor> journal, Budget& budget)
      : segment_(segment),
        direction_(direction),
        resolution_(resolution),
        range_(range),
        journal_(std::move(journal)),
        budget_(budget),
        prefix_(segment.BlockPrefix(direction)),
        next_key_(prefix_),
        bytes_(budget.memory()),
        block_(segment, resolution, {}) {
    FindPair();
  }

  void Take(LabelSums& sums) override {
    block_.ReadRecords([&](Time tick, Label label, Activity traffic) {
      if (range_.Contains(tick)) sums.Add(LabelSum::OfTick(tick, label, direction_, traffic));
    });
    FindPair();
  }

 private:
  void FindPair() {
    do {
      while (block_.NextEdge()) {
        const Address host = block_.host();
        const Address peer = block_.peer();
        if (host < peer || (host == peer && direction_ == Direction::kOut)) {
          MoveTo({.low = host, .high = peer});
          return;
        }
        block_.SkipRecords();
      }
    } while (LoadBlock());
    End();
  }

  bool LoadBlock() {
    if (!journal_->Seek(next_key_) || !journal_->key().starts_with(prefix_)) return false;
    next_key_ = journal_->key();
    next_key_.push_back('\0');
    bytes_ = journal_->value();
    block_ = BlockReader(segment_, resolution_, bytes_);
    return budget_.Spend(bytes_.size() / kBytesPerStep);
  }

  const Segment& segment_;
  Direction direction_;
  Duration resolution_;
  TimeRange range_;
  std::shared_ptr<Cursor> journal_;
  Budget& budget_;
  std::string prefix_;
  std::string next_key_;
  std::pmr::string bytes_;
  BlockReader block_;
};

}  // namespace

std::unique_ptr<PairStream> OpenSegmentPairs(const Segment& segment, Direction direction,
                                             Duration resolution, TimeRange range,
                                             std::shared_ptr<Cursor> journal, Budget& budget) {
  return std::make_unique<SegmentPairs>(segment, direction, resolution, range, std::move(journal),
                                        budget);
}

}  // namespace hostgraph
