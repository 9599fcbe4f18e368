#include <fmt/core.h>

#include <map>
#include <set>

#include "bench/measure.h"
#include "bench/structures/stream.h"

namespace hostgraph::bench {
namespace {

// Prints the median of each benchmark's repetitions, as Markdown.
class TableReporter final : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& /*context*/) override { return true; }

  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.aggregate_name != "median") continue;
      const std::string& name = run.run_name.function_name;
      tables_[name.substr(0, name.find('/'))][run.family_index] = run;
    }
  }

  void Finalize() override {
    for (const auto& [title, rows] : tables_) Print(title, rows);
  }

 private:
  using Rows = std::map<int64_t, Run>;

  static void Print(const std::string& title, const Rows& rows) {
    std::set<std::string> columns;
    for (const auto& [index, run] : rows) {
      for (const auto& [column, value] : run.counters) columns.insert(column);
    }
    fmt::print("| {} |", title);
    for (const std::string& column : columns) fmt::print(" {} |", column);
    fmt::print("\n|");
    for (size_t i = 0; i <= columns.size(); ++i) fmt::print(" --- |");
    for (const auto& [index, run] : rows) {
      fmt::print("\n| {} |", run.run_name.function_name.substr(title.size() + 1));
      for (const std::string& column : columns) {
        const auto cell = run.counters.find(column);
        const double value = cell == run.counters.end() ? -1 : cell->second.value;
        fmt::print(" {} |", value < 0 ? "" : fmt::format("{:.{}f}", value, value < 10 ? 3 : 0));
      }
    }
    fmt::print("\n\n");
  }

  std::map<std::string, Rows> tables_;
};

}  // namespace

void Structures(const std::string& /*unused*/) {
  // Rivals take turns, so that a slow moment of the machine does not fall on one of them.
  std::vector<std::string> flags{"structures", "--benchmark_repetitions=7",
                                 "--benchmark_min_time=0.1",
                                 "--benchmark_enable_random_interleaving=true"};
  std::vector<char*> arguments;
  arguments.reserve(flags.size());
  for (std::string& flag : flags) arguments.push_back(flag.data());
  auto count = static_cast<int>(arguments.size());
  benchmark::Initialize(&count, arguments.data());
  TableReporter reporter;
  benchmark::RunSpecifiedBenchmarks(&reporter);
}

}  // namespace hostgraph::bench
