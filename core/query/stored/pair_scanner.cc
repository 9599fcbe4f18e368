#include "core/query/stored/pair_scanner.h"

#include <algorithm>

#include "core/query/stored/host_sums.h"
#include "core/query/stored/pair_merge.h"

namespace hostgraph {

void PairScanner::Run(const Scan& scan) {
  ++scans_;
  Scan rest = scan;
  if (scan.conversations && scan.conversations->baseline) {
    Compare(scan.filter.range, *scan.conversations->baseline, *scan.conversations);
    rest.conversations.reset();
  }
  if (!scan.hosts) {
    if (rest.edges || rest.conversations) ReadOnce(rest, nullptr);
    return;
  }
  HostSums hosts(budget_);
  const auto visit = [&](Address host, const HostSums::Sum& sum) {
    (*scan.hosts)(
        {.host = Pass({.low = host, .high = host}).low, .totals = sum.totals, .span = sum.span});
  };
  do {
    ReadOnce(rest, &hosts);
    rest.edges.reset();
    rest.conversations.reset();
  } while (hosts.FinishReading(visit) && !budget_.shortfall());
}

std::optional<double> PairScanner::progress() const {
  if (steps_ == 0 || scans_ > 1) return std::nullopt;
  const double share =
      static_cast<double>(budget_.spent() - spent_before_) / static_cast<double>(steps_);
  return hosts_ == nullptr ? share : hosts_->Progress(share);
}

std::unique_ptr<PairStream> PairScanner::Open(TimeRange range) {
  return MergeParts(source_, source_.Divide(range, kSumsOfPairs), budget_);
}

void PairScanner::ReadOnce(const Scan& scan, HostSums* hosts) {
  const std::vector<RangePart> parts = source_.Divide(scan.filter.range, kSumsOfPairs);
  spent_before_ = budget_.spent();
  steps_ = StepsOf(parts);
  hosts_ = hosts;
  const auto take = [&](const SortedPair& pair, std::span<const LabelSum> sums) {
    const PairOfIds ids = Pass(pair);
    if (scan.conversations)
      ForEachConversationOf(ids, sums, {}, scan.conversations->labels, scan.conversations->visit);
    if (!scan.edges && hosts == nullptr) return;
    const PerDirection<EdgeOfPair> edges = EdgesOf(sums, scan.filter.labels);
    if (hosts != nullptr) hosts->Add(pair, edges);
    if (!scan.edges) return;
    if (const auto& [traffic, span] = edges.out; !span.empty())
      (*scan.edges)({.src = ids.low, .dst = ids.high, .traffic = traffic, .span = span});
    if (const auto& [traffic, span] = edges.in; !span.empty())
      (*scan.edges)({.src = ids.high, .dst = ids.low, .traffic = traffic, .span = span});
  };
  ForEachPair(*MergeParts(source_, parts, budget_), budget_, take);
  steps_ = 0;
}

void PairScanner::Compare(TimeRange range, TimeRange baseline,
                          const Scan::Conversations& conversations) {
  const std::unique_ptr<PairStream> now = Open(range);
  const std::unique_ptr<PairStream> before = Open(baseline);
  LabelSums sums_now(budget_.memory());
  LabelSums sums_before(budget_.memory());
  while (!now->done() || !before->done()) {
    const bool is_from_now = before->done() || (!now->done() && now->pair() < before->pair());
    const SortedPair pair = (is_from_now ? now : before)->pair();
    const auto take = [&](PairStream& stream, LabelSums& sums) {
      sums.Clear();
      if (!stream.done() && stream.pair() == pair) stream.Take(sums);
    };
    take(*now, sums_now);
    take(*before, sums_before);
    if (budget_.shortfall()) return;
    ForEachConversationOf(Pass(pair), sums_now.Finish(), sums_before.Finish(), conversations.labels,
                          conversations.visit);
  }
}

}  // namespace hostgraph
