#include "daemon/storage/tick_gate.h"

#include <gmock/gmock.h>

#include <thread>

#include "tests/support/values.h"

namespace hostgraph {
namespace {

struct GateRig {
  explicit GateRig(size_t capacity = SIZE_MAX)
      : gate(1s, capacity, [this](const SealedTick& tick, bool /*has_waited*/) {
          gaps.Add(tick.gaps);
          passed.emplace_back(tick.kind, tick.start);
        }) {}

  void Push(Duration start, size_t records = 1) {
    gate.Push({.start = At(start), .records = std::vector<TickRecord>(records)});
  }

  std::vector<std::pair<SealedTick::Kind, Time>> passed;
  GapList gaps;
  TickGate gate;
};

auto WholeAt(Duration start) { return std::pair(SealedTick::Kind::kWhole, At(start)); }

TEST(TickGate, HoldsTicksUntilItOpensAndThenTellsOfTheDowntime) {
  GateRig rig;
  rig.Push(20s);
  EXPECT_THAT(rig.passed, testing::IsEmpty());
  rig.gate.Open({.stored_clock = At(10500ms),
                 .downtime = {{At(10500ms), At(20200ms)}, Shortfall::kNotCapturing}});
  rig.Push(21s);
  EXPECT_THAT(rig.passed, testing::ElementsAre(WholeAt(20s), WholeAt(21s)));
  EXPECT_THAT(rig.gaps.list(),
              testing::ElementsAre(Gap{{At(10s), At(21s)}, Shortfall::kNotCapturing}));
}

TEST(TickGate, NeverGoesBackBehindWhatIsStored) {
  GateRig rig;
  rig.Push(7s, /*records=*/0);
  rig.Push(8s);
  rig.gate.Open({.stored_clock = At(10500ms)});
  EXPECT_THAT(rig.passed, testing::ElementsAre(WholeAt(10s)));
  EXPECT_EQ(rig.gaps.ReasonFor({At(8s), At(9s)}), Shortfall::kMoved);
  EXPECT_EQ(rig.gaps.ReasonFor({At(9s), At(10s)}), std::nullopt);
}

TEST(TickGate, RewindsFirstIfTheClockWasSetFarBack) {
  GateRig rig;
  rig.Push(8s);
  rig.gate.Open({.stored_clock = At(48h), .rewind_to = At(7s)});
  EXPECT_THAT(rig.passed,
              testing::ElementsAre(std::pair(SealedTick::Kind::kRewind, At(7s)), WholeAt(8s)));
}

TEST(TickGate, AFullOneLosesNothingAndHoldsUpNobodyForGood) {
  for (const bool opens : {true, false}) {
    GateRig rig(/*capacity=*/1);
    rig.Push(0s);
    std::jthread source([&] {
      for (int i = 1; i < 100; ++i) rig.Push(i * 1s);
    });
    opens ? rig.gate.Open({}) : rig.gate.GiveUp();
    source.join();
    EXPECT_EQ(rig.passed.size(), opens ? 100 : 0);
    EXPECT_TRUE(std::ranges::is_sorted(rig.passed));
  }
}

}  // namespace
}  // namespace hostgraph
