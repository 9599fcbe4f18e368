#pragma once

#include <absl/functional/function_ref.h>

#include <span>
#include <vector>

#include "core/query/pair_stream.h"
#include "core/query/record_source.h"

namespace hostgraph {

// Some of one edge's traffic with one label: a record, or a stored sum of many.
struct EdgeSum {
  Address host(Direction direction) const { return direction == Direction::kOut ? src : dst; }

  Address src;
  Address dst;
  Label label;
  Activity traffic;
  TimeRange span;  // It ends just after the start of the last tick.
};

// Reads traffic for questions that need neither its order nor each edge in one piece. A store finds
// a host's records by its address, but reads a sum from end to end; this takes the cheaper.
class SumReader {
 public:
  using Selection = RecordSource::Selection;
  using Visitor = absl::FunctionRef<void(const EdgeSum&)>;

  SumReader(const RecordSource& source, Budget& budget) : source_(source), budget_(budget) {}

  // Rising parts with all traffic of `range`. They have sums of these `kinds` where that pays.
  std::vector<RangePart> Plan(const Selection& selection, TimeRange range,
                              std::span<const SumKind> kinds = kSumsOfPairs) const;

  void Read(const Selection& selection, const RangePart& part, const LabelFilter& labels,
            Visitor visit) const;

  // What fetching the selection's records would spend, judged by a few samples.
  size_t EstimateSteps(const Selection& selection, TimeRange range) const;

  // Rising parts of `range`, each of `count` of the source's slices. Neighbouring slices often read
  // some blocks both, so longer ones cost less.
  std::vector<TimeRange> JoinedSlices(TimeRange range, size_t count) const;

 private:
  const RecordSource& source_;
  Budget& budget_;
};

}  // namespace hostgraph
