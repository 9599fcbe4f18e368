#include "daemon/storage/history/history.h"

#include <fmt/core.h>

#include <filesystem>

#include "bench/measure.h"

namespace hostgraph::bench {

void HistoryCost(const std::string& capture) {
  Settings settings = SettingsOf("");
  settings.history.dir = capture + ".history";
  std::vector<double> without;
  std::vector<double> with;
  std::vector<double> restoring;
  Report report;
  for (int run = 0; run < 5; ++run) {
    std::filesystem::remove_all(settings.history.dir);
    without.push_back(Milliseconds([&] { Ingest(capture, SettingsOf("")); }));
    with.push_back(Milliseconds([&] { Ingest(capture, settings); }));
    const MemoryPlan plan = MemoryPlan::For(settings, 1);
    WatchedGraph graph(settings, plan);
    std::unique_ptr<History> history;
    restoring.push_back(Milliseconds([&] {
      history = Must(History::Open(settings, plan, /*live=*/false, graph.store, graph.events));
    }));
    graph.store.AddTo(report);
  }
  Database database({.path = HistoryFolder::DatabaseIn(settings.history.dir)});
  database.Flush();
  const auto records = static_cast<double>(report.records);
  fmt::print("| with history, {} records | |\n| --- | --- |\n", report.records);
  fmt::print("| Journal on disk, with both its orders | {:.1f} bytes a record |\n",
             static_cast<double>(database.FileBytes(Table::kJournal)) / records);
  fmt::print("| Ingest until all is synced, beside none | {:.2f} times ({:.0f} ms, {:.0f} ms) |\n",
             Median(with) / Median(without), Median(with), Median(without));
  fmt::print("| Restoring window, summaries, events and VEND | {:.2f} s for a million records |\n",
             Median(restoring) / records * 1000);
  std::filesystem::remove_all(settings.history.dir);
}

}  // namespace hostgraph::bench
