#include <fmt/core.h>

#include <thread>

#include "bench/measure.h"
#include "daemon/storage/archive/sender.h"
#include "daemon/storage/archive/sums_builder.h"
#include "synthetic/scenarios.h"

namespace hostgraph::bench {
namespace {

Settings CompanySettings(const std::string& url) {
  Settings settings = SettingsOf("memory_limit: 2GiB");
  settings.archive.url = url;
  settings.archive.database = "company";
  // So that the sender builds no sums meanwhile.
  settings.archive.interval = std::chrono::minutes(10);
  return settings;
}

}  // namespace

// Seven hours of a company. With 50 million records it has 100,000 hosts in 10.0.0.0/8, each of
// which calls 20 others, 25 times each on average. Prints how many a second were sent.
void FillArchive(const std::string& records_at_url) {
  constexpr uint32_t kPeers = 20;
  constexpr size_t kTicks = 25'000;
  constexpr size_t kHostsPerCaller = 50;
  const size_t records_per_tick = std::max<size_t>(std::stoull(records_at_url) / kTicks, 1);
  const size_t hosts = kHostsPerCaller * records_per_tick;
  constexpr auto kPorts = std::to_array<uint16_t>({443, 443, 443, 445, 80, 22, 53, 5432});
  const auto host = [&](uint64_t index) {
    return Address::V4(0x0a000000 + LowHalf(index % hosts));
  };

  const Settings settings = CompanySettings(records_at_url.substr(records_at_url.find('@') + 1));
  ArchiveSender sender(settings, MemoryPlan::For(settings, 1), /*live=*/false, /*history=*/nullptr);
  synthetic::Dice dice(1);
  const double milliseconds = Milliseconds([&] {
    SealedTick tick{.start = synthetic::kScenarioStart};
    for (size_t count = 0; count < kTicks; ++count, tick.start += settings.resolution) {
      tick.records.clear();
      for (size_t i = 0; i < records_per_tick; ++i) {
        const uint32_t src = LowHalf((dice.Below(kHostsPerCaller) * records_per_tick) + i);
        const uint64_t edge = Hasher::Scramble(Join(src, dice.Below(kPeers)));
        const uint64_t packets = dice.Between(1, 20);
        const Label label(Service(protocol::kTcp, kPorts[HighHalf(edge) % kPorts.size()]), true);
        tick.records.push_back(
            {host(src), host(LowHalf(edge)), label, {packets * dice.Between(60, 1500), packets}});
      }
      sender.Push(tick);
    }
    sender.Finish();
    for (auto report = sender.MakeReport(); report.sent_records < kTicks * records_per_tick;
         report = sender.MakeReport()) {
      if (report.errors > 0) throw std::runtime_error("the archive failed: " + report.error);
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
  });
  fmt::print("{:.0f}\n", static_cast<double>(kTicks * records_per_tick) / milliseconds * 1000);
}

// As a sensor does in the background, but without its pauses. Prints the seconds that it took.
void SumArchive(const std::string& url) {
  const ClickHouse server(CompanySettings(url).archive, url);
  SumsBuilder builder(server, "bench", nullptr);
  const double milliseconds = Milliseconds([&] {
    while (builder.unsummed_hours() != 0) builder.CatchUp();
  });
  fmt::print("{:.1f}\n", milliseconds / 1000);
}

}  // namespace hostgraph::bench
