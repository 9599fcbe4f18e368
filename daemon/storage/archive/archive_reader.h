#pragma once

#include <absl/functional/function_ref.h>

#include <chrono>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "core/model/host_set.h"
#include "core/query/graph_view.h"
#include "daemon/storage/archive/archive.h"
#include "daemon/storage/archive/sums_plan.h"

namespace hostgraph {

// Reads the archive for one question: from the sums where those are current, and else from the
// records. Methods throw ArchiveError.
class ArchiveReader {
 public:
  struct Column {
    std::string name;
    std::string value{};  // Empty for the table's column of that name.
  };

  // What to sum up, by what. All of it may use the columns that sums and records share.
  struct Grouping {
    std::vector<Column> keys;
    std::string condition;
    std::vector<Column> counts{};  // By default `byte_sum`, `packet_sum` and `connection_sum`.
    Duration step{};               // If a key divides `tick` by it.
    bool needs_ticks = false;      // The condition looks at each record's.
    bool is_of_all_hosts = false;  // Nothing looks at hosts, and the condition is `direction = 0`.
  };

  // The rows that hold the records from some hosts to others, each once.
  struct Rows {
    // A set that does not fit into a query is left for the caller to apply.
    static Rows Between(const HostSet& src, const HostSet& dst);

    std::string condition() const;

    // With `src` as the clients, for their calls and the replies.
    std::string conversation_condition() const;

    Direction direction;
    std::string hosts;  // A condition on the host and its peer.
  };

  // No sensors stand for all.
  ArchiveReader(const ClickHouse& server, const ArchiveState& state,
                const std::vector<std::string>& sensors, Duration time_limit, Budget& budget);

  // A query that gives each group's keys and counts, `first_seen` and `last_seen`.
  std::string Sum(const Filter& filter, Grouping grouping);

  // The part of a query of the records from FROM on.
  std::string FromRecords(const Filter& filter, std::string_view condition) const;

  // As ClickHouse::Select, but `visit` may return nothing. It ends early once the budget is spent.
  template <typename Parser, typename Visitor>
  void Select(const std::string& query, Parser parse, Visitor visit) {
    Request([&] {
      server_.Select(query, limits_, parse, [&](const auto& row) {
        if constexpr (std::is_void_v<decltype(visit(row))>) {
          visit(row);
          return budget_.Spend();
        } else {
          return visit(row) && budget_.Spend();
        }
      });
    });
  }

  // Of a query that gives one UInt64.
  uint64_t SelectCount(const std::string& query);

  const ClickHouse& server() const { return server_; }
  const std::string& is_of_sensors() const { return is_of_sensors_; }

  // The columns, or what stands for them in tables of version 1.
  std::string_view outcome() const { return has_outcomes_ ? "outcome" : "toUInt8(0)"; }
  std::string_view connections() const { return has_outcomes_ ? "connections" : "toUInt64(0)"; }

 private:
  void Request(absl::FunctionRef<void()> request);
  const std::vector<PeriodSum>& UsableSums(TimeRange range);
  bool MayHaveRecords(const std::vector<TimeRange>& gaps);
  std::string FromRecords(std::span<const TimeRange> times, const LabelFilter& labels,
                          std::string_view condition) const;
  std::string FromSums(const SumsPlan& plan, const LabelFilter& labels,
                       const Grouping& grouping) const;

  const ClickHouse& server_;
  Budget& budget_;
  ClickHouse::RequestLimits limits_;
  bool has_outcomes_;
  std::string is_of_sensors_;
  // By these sensors, when the state was read. Later ticks stay out, so that all of one answer's
  // queries see the same time.
  Time sent_until_;
  TimeRange range_of_sums_ = kNoTime;
  std::vector<PeriodSum> sums_;
  std::optional<std::vector<TimeRange>> empty_gaps_;
};

}  // namespace hostgraph
