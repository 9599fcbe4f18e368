#include <fmt/core.h>

#include <thread>

#include "bench/measure.h"
#include "daemon/storage/archive/sender.h"
#include "synthetic/scenarios.h"

namespace hostgraph::bench {

// 50 million records over seven hours of a company: 100,000 hosts in 10.0.0.0/8, each of which
// calls 20 others, 25 times each on average. Prints how many a second were sent.
void FillArchive(const std::string& url) {
  constexpr uint32_t kHosts = 100'000;
  constexpr uint32_t kPeers = 20;
  constexpr size_t kTicks = 25'000;
  constexpr size_t kRecordsPerTick = 2000;
  constexpr auto kPorts = std::to_array<uint16_t>({443, 443, 443, 445, 80, 22, 53, 5432});
  const auto host = [](uint64_t index) {
    return Address::V4(0x0a000000 + LowHalf(index % kHosts));
  };

  Settings settings = SettingsOf("memory_limit: 2GiB");
  settings.archive.url = url;
  settings.archive.database = "company";
  ArchiveSender sender(settings, MemoryPlan::For(settings, 1), /*live=*/false, /*history=*/nullptr);
  synthetic::Dice dice(1);
  const double milliseconds = Milliseconds([&] {
    SealedTick tick{.start = synthetic::kScenarioStart};
    for (size_t count = 0; count < kTicks; ++count, tick.start += settings.resolution) {
      tick.records.clear();
      for (size_t i = 0; i < kRecordsPerTick; ++i) {
        const uint32_t src = LowHalf((dice.Below(kHosts / kRecordsPerTick) * kRecordsPerTick) + i);
        const uint64_t edge = Hasher::Scramble(Join(src, dice.Below(kPeers)));
        const uint64_t packets = dice.Between(1, 20);
        const Label label(Service(protocol::kTcp, kPorts[HighHalf(edge) % kPorts.size()]), true);
        tick.records.push_back(
            {host(src), host(LowHalf(edge)), label, {packets * dice.Between(60, 1500), packets}});
      }
      sender.Push(tick);
    }
    sender.Finish();
    for (auto report = sender.MakeReport(); report.sent_records < kTicks * kRecordsPerTick;
         report = sender.MakeReport()) {
      if (report.errors > 0) throw std::runtime_error("the archive failed: " + report.error);
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
  });
  fmt::print("{:.0f}\n", kTicks * kRecordsPerTick / milliseconds * 1000);
}

}  // namespace hostgraph::bench
