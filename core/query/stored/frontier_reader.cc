#include "core/query/stored/frontier_reader.h"

#include <algorithm>

namespace hostgraph {

FrontierReader::FrontierReader(const SumReader& reader, std::span<const Departure> frontier,
                               const std::pmr::vector<Address>& hosts, Direction direction)
    : reader_(reader),
      frontier_(frontier),
      direction_(direction),
      sorted_(hosts.get_allocator()),
      departures_(hosts.get_allocator()),
      selected_(hosts.get_allocator()) {
  for (size_t index = 0; index < frontier.size(); ++index) {
    if (frontier[index].range.empty()) continue;
    departures_.insert(sorted_.emplace_back(hosts[index], index));
    range_ = range_.Hull(frontier[index].range);
  }
  std::ranges::sort(sorted_);
}

void FrontierReader::Read(const LabelFilter& labels, Visitor visit) {
  if (sorted_.empty()) return;
  for (const RangePart& part :
       reader_.Plan(Select([](TimeRange /*any*/) { return true; }), range_)) {
    const auto covers = [&](TimeRange time) { return time.Covers(part.range); };
    const bool reads_sum = part.sum && IsWorthItsSum(Select(covers), part);
    if (reads_sum) {
      reader_.Read({}, part, labels, [&](const EdgeSum& sum) {
        const std::optional<size_t> index = DepartureOf(sum);
        if (index && covers(frontier_[*index].range)) visit(*index, sum);
      });
    }
    const RecordSource::Selection rest = Select(
        [&](TimeRange time) { return time.Overlaps(part.range) && !(reads_sum && covers(time)); });
    if (rest.hosts.empty()) continue;
    reader_.Read(rest, {.range = part.range}, labels, [&](const EdgeSum& record) {
      const std::optional<size_t> index = DepartureOf(record);
      if (index && frontier_[*index].range.Covers(record.span)) visit(*index, record);
    });
  }
}

// The plan holds for the whole frontier, of which these hosts may be only a few.
bool FrontierReader::IsWorthItsSum(const RecordSource::Selection& served,
                                   const RangePart& part) const {
  if (served.hosts.empty()) return false;
  return served.hosts.size() >= sorted_.size() / 4 ||
         reader_.EstimateSteps(served, part.range) > part.steps;
}

RecordSource::Selection FrontierReader::Select(TimeTest test) {
  selected_.clear();
  for (const auto& [host, index] : sorted_) {
    if (test(frontier_[index].range)) selected_.push_back(host);
  }
  return {.hosts = selected_, .direction = direction_};
}

std::optional<size_t> FrontierReader::DepartureOf(const EdgeSum& sum) {
  const Address host = sum.host(direction_);
  auto& last = host < sum.host(Opposite(direction_)) ? last_.front() : last_.back();
  if (!last || last->first != host) {
    const auto found = departures_.find(host);
    last.emplace(host, found == departures_.end() ? std::nullopt : std::optional(found->second));
  }
  return last->second;
}

}  // namespace hostgraph
