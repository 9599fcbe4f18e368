#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "tests/daemon/inputs/flow_collector_rig.h"

namespace hostgraph::flow_exports {
namespace {

Record WithSecondCounters(uint64_t bytes, uint64_t packets) {
  return Usual({{23, 4, bytes}, {24, 4, packets}});
}

// The start and end of the first flow, in seconds.
std::pair<int64_t, int64_t> SpanOf(const Collector& collector) {
  const Packet& flow = collector.batch.packets.at(0);
  return {(flow.time - flow.lasted - At(0s)) / 1s, (flow.time - At(0s)) / 1s};
}

uint64_t MillisAt(int64_t seconds) { return At(seconds * 1s).time_since_epoch() / 1ms; }

TEST(FlowFields, EachExporterHasItsMeaningOfFields23And24) {
  const Endpoint repeater{.address = Host(98)};
  const std::string alike = Described(9, WithSecondCounters(1000, 10));
  const std::string unlike = Described(9, WithSecondCounters(9000, 6));
  Collector collector;
  EXPECT_EQ(collector.Take(unlike), Both(1000, 10, 9000, 6));
  EXPECT_EQ(collector.Take(alike), Both(1000, 10, 1000, 10));
  for (int i = 0; i < 10; ++i) EXPECT_EQ(collector.Take(alike, repeater), Forth());
  EXPECT_EQ(collector.Take(Described(10, WithSecondCounters(920, 9))), Forth());
  EXPECT_EQ(collector.Warnings(), "");
  EXPECT_EQ(collector.Take(unlike, repeater), Forth());
  EXPECT_THAT(collector.Warnings(), testing::HasSubstr("10.0.0.98 leaves it unclear"));
}

TEST(FlowFields, OtherCountersStandInForTheUsualOnes) {
  for (const Record& counters :
       {Record{{352, 8, 1000}, {2, 8, 10}}, Record{{352, 8, 1000}, {430, 8, 10}},
        Record{{353, 8, 1000}, {86, 8, 10}}, Record{{417, 8, 1000}, {24, 8, 10}},
        Record{{171, 8, 1000}, {172, 8, 10}}, Record{{401, 8, 1000}, {402, 8, 10}},
        Record{{85, 8, 1000}, {2, 8, 10}}, Record{{352, 8, 1140}, {1, 8, 1000}, {2, 8, 10}},
        Record{{1, 4, 0}, {2, 4, 0}, {23, 4, 1000}, {24, 4, 10}, {61, 1, 1}}}) {
    Collector collector;
    EXPECT_EQ(collector.Take(Described(10, Conversation(counters))), Forth()) << counters[0].id;
    EXPECT_EQ(collector.Warnings(), "");
  }
}

TEST(FlowFields, RecordsWithoutBytesWarnOnceAndOfFewExporters) {
  Collector collector;
  for (const uint32_t host : {1, 1, 2, 3})
    collector.Take(Described(9, Conversation({{2, 4, 10}})), {.address = Host(host)});
  EXPECT_THAT(
      collector.batch.warnings,
      testing::ElementsAre(testing::HasSubstr("10.0.0.1 sends flows without a byte counter"),
                           testing::HasSubstr("10.0.0.2 ")));
}

TEST(FlowFields, PortsMayBeInTheFieldsOfTheirProtocol) {
  const auto service = [](Record ports) {
    ports.insert(ports.end(), {{8, 4, 0x0a000001}, {12, 4, 0x0a000002}, {1, 4, 1000}});
    return Collector().Take(Described(10, ports)).substr(25);
  };
  EXPECT_EQ(service({{4, 1, 6}, {182, 2, 50000}, {183, 2, 22}}), "tcp/22 initiated");
  EXPECT_EQ(service({{182, 2}, {183, 2}, {180, 2, 50000}, {181, 2, 53}}), "udp/53 initiated");
  EXPECT_EQ(service({{4, 1, 6}, {182, 2}, {183, 2}, {7, 2, 50000}, {11, 2, 22}}),
            "tcp/22 initiated");
  EXPECT_EQ(service({{4, 1, 58}, {176, 1, 0}, {178, 1, 128}}), "icmpv6 initiated");
}

TEST(FlowFields, ADurationGivesTheMissingTime) {
  const std::vector<std::tuple<Record, int64_t, int64_t>> cases{
      {{{152, 8, MillisAt(-40)}, {161, 4, 10'000}}, -40, -30},
      {{{153, 8, MillisAt(-5)}, {162, 4, 2'000'000}}, -7, -5},
      {{{161, 4, 3000}}, -3, 0},
      {{{22, 4, 60'000}, {160, 8, MillisAt(-100)}, {161, 4, 1000}}, -40, -39},
      {{{322, 4, kSentSeconds - 9}}, -9, -9},
      {{{152, 8, 0}, {153, 8, MillisAt(-5)}}, -5, -5}};
  for (const auto& [times, start, end] : cases) {
    Collector collector;
    collector.Take(Described(10, Usual(times)));
    EXPECT_EQ(SpanOf(collector), std::pair(start, end));
  }
}

TEST(FlowFields, AnUpdateStartsWhereTheLastRecordEnded) {
  const std::vector<std::function<Record(uint64_t)>> kinds{
      [](uint64_t /*round*/) { return Record{{148, 4, 7}, {233, 1, 5}, {231, 4, 100}}; },
      [](uint64_t round) { return Record{{85, 4, 100 * round}}; },
      [](uint64_t /*round*/) { return Record{{1, 4, 100}, {2, 4, 2}, {6, 1, 0x1a}}; }};
  for (const auto& counters : kinds) {
    Collector collector;
    for (int64_t round = 1; round <= 3; ++round) {
      Record record = Conversation(counters(round));
      record.insert(record.end(), {{152, 8, MillisAt(0)}, {323, 8, MillisAt(60 * round)}});
      collector.now = At(round * 60s);
      collector.Take(Described(9, record));
      EXPECT_EQ(SpanOf(collector), std::pair(60 * (round - 1), 60 * round));
      if (round > 1) {
        EXPECT_NE(collector.batch.packets.at(0).signal, Signal::kOpened);
      }
    }
  }
}

TEST(FlowFields, TheFirstUpdateOfAnOldConnectionIsOfTheLastMinute) {
  Collector collector;
  collector.Take(Described(
      9, Conversation({{148, 4, 7}, {233, 1, 5}, {231, 4, 100}, {152, 8, MillisAt(-9000)}})));
  EXPECT_EQ(SpanOf(collector), (std::pair<int64_t, int64_t>(-60, 0)));
}

}  // namespace
}  // namespace hostgraph::flow_exports
