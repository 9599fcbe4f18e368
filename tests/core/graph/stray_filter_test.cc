#include "core/graph/stray_filter.h"

#include <gmock/gmock.h>

#include "tests/support/values.h"

namespace hostgraph {
namespace {

constexpr Duration kFarAhead = 400 * 24h;

// The places of the stamps that are not believed, when they come `batch` at a time.
std::vector<size_t> Doubted(const std::vector<Duration>& stamps, size_t batch,
                            Time wall_clock = kLatestTime) {
  StrayFilter filter({.wall_clock = wall_clock});
  std::vector<Packet> passed;
  std::vector<Packet> packets;
  for (size_t i = 0; i < stamps.size(); ++i) {
    packets.push_back(Tcp(stamps[i], Host(1), Host(2), /*bytes=*/i));
    const bool at_end = i + 1 == stamps.size();
    if (packets.size() < batch && !at_end) continue;
    filter.Filter(packets, at_end);
    passed.insert(passed.end(), packets.begin(), packets.end());
    packets.clear();
  }
  EXPECT_EQ(passed.size(), stamps.size());
  EXPECT_NE(passed.front().time, Packet::kUntimed);
  std::vector<size_t> doubted;
  for (const Packet& packet : passed) {
    if (packet.time == Packet::kUntimed) doubted.push_back(packet.traffic.bytes);
  }
  return doubted;
}

// 40 stamps, `pace` apart, and then those given.
std::vector<Duration> SteadyThen(const std::vector<Duration>& more, Duration pace = 1s) {
  std::vector<Duration> stamps;
  stamps.reserve(40 + more.size());
  for (int i = 0; i < 40; ++i) stamps.push_back(i * pace);
  stamps.insert(stamps.end(), more.begin(), more.end());
  return stamps;
}

TEST(StrayFilter, DoubtsASinglePacketAnHourAheadOfItsNeighbours) {
  for (const size_t batch : {1, 2, 9}) {
    EXPECT_THAT(Doubted({0s, 5h, 1s, 2s}, batch), testing::ElementsAre(1));
    EXPECT_THAT(Doubted({5h, 1s}, batch), testing::ElementsAre(0));
    EXPECT_THAT(Doubted({0s, 5h, 5h, 1s}, batch), testing::IsEmpty());
    EXPECT_THAT(Doubted({0s, 2h, 4h}, batch), testing::IsEmpty());
  }
}

TEST(StrayFilter, DoubtsAFewPacketsFarAheadAlsoAtTheEnd) {
  for (const size_t batch : {1, 3, 41, 99}) {
    EXPECT_THAT(Doubted(SteadyThen({kFarAhead}), batch), testing::ElementsAre(40));
    EXPECT_THAT(Doubted(SteadyThen({kFarAhead, 2 * kFarAhead}), batch),
                testing::ElementsAre(40, 41));
    EXPECT_THAT(Doubted(SteadyThen({kFarAhead, kFarAhead, 41s}), batch),
                testing::ElementsAre(40, 41));
    EXPECT_THAT(Doubted({0s, kFarAhead, kFarAhead}, batch, /*wall_clock=*/At(1h)),
                testing::ElementsAre(1, 2));
  }
}

TEST(StrayFilter, IsFooledNeitherByAStampFrom1970NorByManyFromTheFuture) {
  std::vector<Duration> stamps = SteadyThen({kFarAhead, kFarAhead});
  stamps.front() = Time() - At(0s);
  EXPECT_THAT(Doubted(stamps, 99), testing::ElementsAre(40, 41));
  EXPECT_EQ(Doubted(SteadyThen(std::vector(20, kFarAhead)), 99, /*wall_clock=*/At(1h)).size(), 20);
}

TEST(StrayFilter, BelievesAQuietLinkAndACaptureThatGoesOn) {
  for (const size_t batch : {1, 99}) {
    EXPECT_THAT(Doubted(SteadyThen({3 * 24h}), batch), testing::IsEmpty());
    EXPECT_THAT(Doubted(SteadyThen({60 * 24h}, /*pace=*/24h), batch), testing::IsEmpty());
    EXPECT_THAT(Doubted({0s, 1s, kFarAhead}, batch), testing::IsEmpty());
    EXPECT_THAT(Doubted(SteadyThen(std::vector(StrayFilter::kMaxInARow + 1, kFarAhead)), batch),
                testing::IsEmpty());
  }
}

}  // namespace
}  // namespace hostgraph
