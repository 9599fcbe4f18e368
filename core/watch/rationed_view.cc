#include "core/watch/rationed_view.h"

#include <algorithm>

#include "core/query/memory_pool.h"

namespace hostgraph {
namespace {

// What the matcher goes on to spend on a record that a walk has found.
constexpr uint64_t kStepsPerFind = 2;

}  // namespace

RationedView::RationedView(const Window& window, Budget& budget, StepShares& shares,
                           uint64_t free_steps, CutSink on_cut)
    : GraphView(budget),
      whole_(window, budget),
      dolha_(window.records()),
      shares_(shares),
      free_steps_(free_steps),
      on_cut_(on_cut) {}

void RationedView::SearchFrom(const Record& start, absl::FunctionRef<void()> search) {
  start_ = start;
  paid_until_ = budget().spent() + free_steps_;
  if (!PayerCanGoOn()) return;
  search();
  if (const uint64_t unpaid = UnpaidSteps(); unpaid > 0) shares_.Charge(Payer(), unpaid);
}

size_t RationedView::PeersOf(HostId host) const {
  const Dolha::Vertex& vertex = dolha_.vertex(host);
  return size_t{vertex.out.degree} + vertex.in.degree;
}

void RationedView::ForEachRecord(Ends ends, const Filter& filter, Order order,
                                 RecordVisitor visit) {
  if (!PayerCanGoOn()) return;
  if (ends.src.has_value() == ends.dst.has_value() || order != Order::kAny) {
    whole_.ForEachRecord(ends, filter, order, visit);
    return;
  }
  const HostId host = ends.src ? *ends.src : *ends.dst;
  const uint64_t spent_before = budget().spent();
  uint64_t found = 0;
  try {
    WalkList(host, ends.src ? Direction::kOut : Direction::kIn, filter, [&](const Record& record) {
      ++found;
      return visit(record);
    });
  } catch (const MemoryPool::Exhausted&) {
    on_cut_(host);  // The search goes on with as many of its records as there is room for.
  }
  const uint64_t steps = budget().spent() - spent_before + (found * kStepsPerFind);
  if (steps <= free_steps_) return;
  shares_.Charge(host, steps);
  paid_until_ += steps;
}

HostId RationedView::Payer() const {
  return PeersOf(start_.src) >= PeersOf(start_.dst) ? start_.src : start_.dst;
}

uint64_t RationedView::UnpaidSteps() const {
  return budget().spent() - std::min(budget().spent(), paid_until_);
}

bool RationedView::PayerCanGoOn() {
  const uint64_t spent = budget().spent();
  if (shares_.Spare(spent) > 0 || shares_.OwnStepsOf(Payer(), spent) > UnpaidSteps()) return true;
  on_cut_(Payer());
  return false;
}

void RationedView::WalkList(HostId host, Direction direction, const Filter& filter,
                            RecordVisitor visit) {
  const Ends ends = Ends::Of(host, direction);
  const uint64_t spent = budget().spent();
  uint64_t left = std::max({shares_.Spare(spent), shares_.OwnStepsOf(host, spent), free_steps_});
  if (dolha_.vertex(host)[direction].records.length * (1 + kStepsPerFind) <= left) {
    whole_.ForEachRecord(ends, filter, Order::kAny, visit);
    return;
  }
  // Records that the filter leaves out cost steps too, so all of them have to come here.
  const Filter all{.range = {.from = filter.range.from}};
  whole_.ForEachRecord(ends, all, Order::kNewestFirst, [&](const Record& record) {
    const bool is_wanted =
        filter.range.Contains(record.tick) && filter.labels.Matches(record.label);
    const uint64_t steps = is_wanted ? 1 + kStepsPerFind : 1;
    if (steps > left) {
      on_cut_(host);
      return false;
    }
    left -= steps;
    return !is_wanted || visit(record);
  });
}

}  // namespace hostgraph
