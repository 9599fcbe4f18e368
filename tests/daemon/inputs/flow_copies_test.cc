#include <gmock/gmock.h>

#include <algorithm>
#include <array>
#include <map>
#include <string>
#include <vector>

#include "daemon/inputs/flows/flow_decoder.h"
#include "daemon/inputs/intake.h"
#include "tests/support/flow_exports.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

using Reports = std::vector<Packet>;

// What the intake makes of reports that come in this order.
struct AfterIntake {
  explicit AfterIntake(const Reports& reports, bool deduplicates = true, size_t memory = MiB(1)) {
    SourceTable table(deduplicates);
    SourceStatus& status = table.Add("flows", "flows");
    const auto take = [this](const SealedTick& tick) {
      for (const TickRecord& record : tick.records) {
        total += record.traffic;
        by_outcome[record.label.outcome()] += record.traffic;
      }
    };
    Intake intake({.lateness = 10min}, take, table, memory);
    status.Count({.packets = reports});
    intake.Add(reports);
    intake.Flush();
    source = status.Report();
    memory_bytes = intake.progress().copies_bytes;
  }

  Activity total;
  std::map<Outcome, Activity> by_outcome;
  SourceReport source;
  size_t memory_bytes = 0;
};

// Of packets of 100 bytes.
Packet Reported(uint16_t observer, Duration from, Duration to, uint64_t packets) {
  Packet flow = Tcp(to, Host(1), Host(2));
  flow.traffic = Weight(100 * packets, packets);
  flow.lasted = to - from;
  flow.claims = Claims{.evidence = Claims::Evidence::kFlow, .observer = observer};
  return flow;
}

// A log's row of a whole connection, in shares of one packet.
Reports RowInShares(uint16_t observer, Duration from, Duration to, int shares) {
  Reports row;
  for (int i = 0; i < shares; ++i) {
    const Duration at = from + ((to - from) * i / (shares - 1));
    row.push_back(Reported(observer, at, at, 1));
    row.back().claims = Claims{.evidence = Claims::Evidence::kVerdict,
                               .sender = Claims::Sender::kClient,
                               .verdict = Outcome::kAnswered,
                               .is_later_share = i > 0,
                               .has_later_shares = i + 1 < shares,
                               .observer = observer};
  }
  return row;
}

Reports MergedByTime(Reports first, const Reports& second) {
  first.insert(first.end(), second.begin(), second.end());
  std::ranges::stable_sort(first, {}, &Packet::time);
  return first;
}

TEST(FlowCopies, CountOnceHoweverManyObserversThereAre) {
  Reports reports;
  for (uint16_t observer = 1; observer <= 6; ++observer)
    reports.push_back(Reported(observer, 0s, 9s, 10));
  const AfterIntake counted(reports);
  EXPECT_EQ(counted.total, Sent(1000, 10, 1));
  EXPECT_EQ(counted.source.traffic, Weight(1000, 10));
  EXPECT_EQ(counted.source.skipped[Skip::kDuplicate], 5);
  EXPECT_EQ(counted.source.warning, "");
}

TEST(FlowCopies, AreFoundWhateverTheTimeouts) {
  Reports each_minute;
  for (int i = 0; i < 10; ++i) each_minute.push_back(Reported(1, i * 60s, (i + 1) * 60s, 60));
  const Reports seldom{Reported(2, 0s, 300s, 300), Reported(2, 300s, 600s, 300)};
  EXPECT_EQ(AfterIntake(MergedByTime(each_minute, seldom)).total, Sent(60'000, 600, 1));
  EXPECT_EQ(AfterIntake(MergedByTime(seldom, each_minute)).total, Sent(60'000, 600, 1));
}

TEST(FlowCopies, AreFoundThoughClocksAndCountersDiffer) {
  Packet with_link_headers = Reported(2, 3s, 3s, 10);
  with_link_headers.traffic.bytes += 140;
  EXPECT_EQ(AfterIntake({Reported(1, 0s, 0s, 10), with_link_headers}).total, Sent(1000, 10, 1));
  EXPECT_EQ(AfterIntake({Reported(1, 0s, 9s, 7), Reported(2, 0s, 9s, 10)}).total,
            Sent(1000, 10, 1));
}

TEST(FlowCopies, AreFoundAmongSharesThatLieFarApart) {
  const AfterIntake counted(
      MergedByTime(RowInShares(1, 0s, 40min, 3), RowInShares(2, 30s, 41min, 4)));
  EXPECT_EQ(counted.total, Sent(400, 4, 1));
  EXPECT_EQ(counted.source.skipped[Skip::kDuplicate], 1);
}

TEST(FlowCopies, AreNeverTwoConnections) {
  Packet other_port = Reported(2, 0s, 1s, 10);
  ++other_port.src_port;
  EXPECT_EQ(AfterIntake({Reported(1, 0s, 1s, 10), other_port}).total, Sent(2000, 20, 2));
  EXPECT_EQ(AfterIntake({Reported(1, 0s, 1s, 10), Reported(1, 0s, 1s, 10)}).total.packets, 20);
  EXPECT_EQ(AfterIntake({Reported(0, 0s, 1s, 10), Reported(2, 0s, 1s, 10)}).total.packets, 20);
  EXPECT_EQ(AfterIntake({Reported(1, 30s, 31s, 10), Reported(2, 0s, 1s, 10)}).total.packets, 20);

  // The same ports thrice: seen by one, by the other, and by both.
  const Reports one = MergedByTime(RowInShares(1, 0s, 5s, 5), RowInShares(1, 40s, 45s, 5));
  const Reports other = MergedByTime(RowInShares(2, 20s, 25s, 5), RowInShares(2, 40s, 45s, 5));
  EXPECT_EQ(AfterIntake(MergedByTime(one, other)).total, Sent(1500, 15, 3));
  EXPECT_EQ(AfterIntake(MergedByTime(other, one)).total, Sent(1500, 15, 3));
}

TEST(FlowCopies, OweNothingToAnEarlierConnection) {
  EXPECT_EQ(AfterIntake(
                {Reported(1, 0s, 1s, 10), Reported(1, 590s, 591s, 10), Reported(2, 300s, 301s, 7)})
                .total.packets,
            27);
  EXPECT_EQ(AfterIntake({Reported(1, 0s, 1s, 1000), Reported(1, 590s, 591s, 1),
                         Reported(2, 590s, 591s, 900)})
                .total.packets,
            1900);
}

TEST(FlowCopies, WithoutPacketCountsGoByBytesAndWithoutPortsAreNone) {
  Reports reports{Reported(1, 0s, 1s, 1), Reported(2, 0s, 1s, 1)};
  reports[1].traffic.bytes = 1'000'000;
  EXPECT_EQ(AfterIntake(reports).total.bytes, 1'000'000);
  for (Packet& report : reports) report.src_port = report.dst_port = 0;
  EXPECT_EQ(AfterIntake(reports).total.bytes, 1'000'100);
}

TEST(FlowCopies, WithoutAClientsPortMustOverlap) {
  Reports rows{Reported(1, 0s, 0s, 1), Reported(2, 0s, 0s, 1), Reported(3, 2s, 2s, 1)};
  for (Packet& row : rows) row.src_port = 0;
  EXPECT_EQ(AfterIntake(rows).total.packets, 2);
}

TEST(FlowCopies, KeepTheirRefusal) {
  Packet sent = Reported(1, 0s, 0s, 3);
  sent.signal = Signal::kSyn;
  Packet denied = Reported(2, 0s, 0s, 3);
  denied.signal = Signal::kDenied;
  for (const Reports& reports : {Reports{sent, denied}, Reports{denied, sent}}) {
    AfterIntake counted(reports);
    EXPECT_EQ(counted.total, Sent(300, 3, 1));
    EXPECT_EQ(counted.by_outcome[Outcome::kRefused], counted.total);
  }

  sent.claims.evidence = denied.claims.evidence = Claims::Evidence::kVerdict;
  sent.claims.sender = denied.claims.sender = Claims::Sender::kClient;
  denied.claims.verdict = Outcome::kRefused;
  AfterIntake rows({sent, denied});
  EXPECT_EQ(rows.total, Sent(300, 4, 1));
  EXPECT_EQ(rows.by_outcome[Outcome::kRefused], Sent(0, 1));
}

TEST(FlowCopies, CountAndAreWarnedOfWhileTheSettingIsOff) {
  const AfterIntake twice({Reported(1, 0s, 1s, 10), Reported(2, 0s, 1s, 10)},
                          /*deduplicates=*/false);
  EXPECT_EQ(twice.total.packets, 20);
  EXPECT_EQ(twice.source.traffic.packets, 20);
  EXPECT_THAT(twice.source.warning, testing::HasSubstr("deduplicate=true"));
  const AfterIntake apart({Reported(1, 0s, 1s, 10), Reported(2, 30s, 31s, 10)},
                          /*deduplicates=*/false);
  EXPECT_EQ(apart.source.warning, "");
}

TEST(FlowCopies, AreSoughtWithinTheirMemoryAndNothingIsLostBeyondIt) {
  Reports reports;
  for (uint32_t i = 0; i < 5000; ++i) {
    reports.push_back(Reported(1, 0s, 0s, 1));
    reports.back().src = Host(10 + i);
  }
  const AfterIntake counted(reports, /*deduplicates=*/true, KiB(128));
  EXPECT_EQ(counted.total.packets, 5000);
  EXPECT_GT(counted.memory_bytes, 0);
  EXPECT_LE(counted.memory_bytes, KiB(128) * 2 / 3);
  EXPECT_THAT(counted.source.warning, testing::HasSubstr("memory_limit"));
}

// The packets that count of datagrams, each from the host of that number.
uint64_t PacketsOfExports(const std::vector<std::pair<uint32_t, std::string>>& datagrams) {
  FlowDecoder decoder({}, 1);
  PacketBatch batch;
  for (const auto& [host, datagram] : datagrams)
    decoder.Decode({.address = Host(host)}, At(0s), Frame(synthetic::AsSpan(datagram), 0), batch);
  return AfterIntake(batch.packets).total.packets;
}

TEST(FlowCopies, AreNotInTwoVrfsOfOneExporter) {
  for (const uint16_t field : std::to_array<uint16_t>({234, 235, 90})) {
    const auto ipfix = [&](uint64_t interface, uint64_t vrf, uint64_t rate = 1) {
      return flow_exports::Described(
          10, flow_exports::Usual({{10, 4, interface}, {field, 8, vrf}, {34, 4, rate}}));
    };
    EXPECT_EQ(PacketsOfExports({{8, ipfix(1, 0)}, {8, ipfix(2, 6)}}), 20) << field;
    EXPECT_EQ(PacketsOfExports({{8, ipfix(1, 5, 3)}, {8, ipfix(2, 6, 3)}}), 60) << field;
    EXPECT_EQ(PacketsOfExports({{8, ipfix(1, 5)}, {8, ipfix(2, 6)}, {8, ipfix(3, 6)}}), 20)
        << field;
    EXPECT_EQ(PacketsOfExports({{8, ipfix(1, 5)}, {9, ipfix(1, 6)}}), 10) << "ids are local";
    std::vector<std::pair<uint32_t, std::string>> many;
    for (uint64_t vrf = 1; vrf <= 8; ++vrf) many.emplace_back(8, ipfix(vrf, vrf));
    EXPECT_EQ(PacketsOfExports(many), 80) << field;
  }
}

TEST(FlowCopies, MayNameOtherVrfsOnTheWayOut) {
  const auto ipfix = [](uint64_t is_egress, uint16_t field, uint64_t vrf, uint64_t out_vrf) {
    return flow_exports::Described(
        10, flow_exports::Usual({{61, 1, is_egress}, {field, 4, vrf}, {235, 4, out_vrf}}));
  };
  EXPECT_EQ(PacketsOfExports({{8, ipfix(0, 234, 5, 0)}, {8, ipfix(1, 234, 5, 5)}}), 10);
  EXPECT_EQ(PacketsOfExports({{8, ipfix(0, 234, 5, 0)}, {8, ipfix(1, 235, 6, 6)}}), 10);
}

TEST(FlowCopies, OfExportsDifferInExporterDomainInterfaceOrDirection) {
  const auto ipfix = [](uint64_t in, uint64_t out, uint64_t is_egress, uint32_t domain = 0) {
    return flow_exports::Described(
        10, flow_exports::Usual({{10, 4, in}, {14, 4, out}, {61, 1, is_egress}}),
        {.domain = domain});
  };
  EXPECT_EQ(PacketsOfExports({{8, ipfix(1, 2, 0)}, {9, ipfix(1, 2, 0)}}), 10);
  EXPECT_EQ(PacketsOfExports({{8, ipfix(1, 2, 0)}, {8, ipfix(1, 2, 0, 7)}}), 10);
  EXPECT_EQ(PacketsOfExports({{8, ipfix(1, 2, 0)}, {8, ipfix(3, 2, 0)}}), 10);
  EXPECT_EQ(PacketsOfExports({{8, ipfix(1, 2, 0)}, {8, ipfix(1, 2, 1)}}), 10);
  EXPECT_EQ(PacketsOfExports({{8, ipfix(1, 2, 0)}, {8, ipfix(1, 3, 0)}}), 20) << "sent two ways";
  EXPECT_EQ(PacketsOfExports({{8, flow_exports::V5()}, {9, flow_exports::V5()}}), 10);
  EXPECT_EQ(PacketsOfExports({{8, flow_exports::V5({.records = 2})}}), 20);

  const auto sflow = [](uint32_t data_source) {
    synthetic::Bytes summary;
    summary.U32(100).U32(6).Host(Host(1)).Host(Host(2)).U32(40000).U32(443).Zeros(8);
    synthetic::Bytes sample;
    sample.U32(1).U32(data_source).U32(50).Zeros(16).U32(1).Add(flow_exports::Tagged(3, summary));
    return flow_exports::Sflow({flow_exports::Tagged(1, sample)});
  };
  EXPECT_EQ(PacketsOfExports({{8, sflow(1)}, {8, sflow(2)}}), 50);
  EXPECT_EQ(PacketsOfExports({{8, sflow(1)}, {8, sflow(1)}}), 100);
}

}  // namespace
}  // namespace hostgraph
