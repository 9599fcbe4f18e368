#include <gtest/gtest.h>

#include "synthetic/frames.h"
#include "tests/daemon/inputs/flow_collector_rig.h"

namespace hostgraph::flow_exports {
namespace {

constexpr uint32_t kReverse = 29305;

TEST(Flows, LostExportsGiveTheTimeThatTheirFlowsMayBeFrom) {
  Collector collector({.lateness = 60s});
  collector.Take(V5({.header = {.sequence = 0}}));
  collector.now = At(10s);
  collector.Take(V5({.header = {.sequence = 1}}));
  EXPECT_TRUE(collector.batch.lost.empty());
  collector.now = At(30s);
  collector.Take(V5({.header = {.sequence = 9}}));
  collector.Wait(2s);
  EXPECT_EQ(collector.batch.lost, (TimeRange{At(-50s), At(30s + 1ns)}));

  Collector waiting;
  waiting.Take(Message(9, DataSet(Usual())));
  waiting.Wait(1h);
  EXPECT_TRUE(waiting.batch.lost.Contains(At(0s)));
}

TEST(Flows, V5HasModeBitsAboveItsRate) {
  EXPECT_EQ(Collector().Take(V5({.records = 2})), Forth() + ", " + Forth());
  EXPECT_EQ(Collector().Take(V5({.sampling = 0x4000 | 100})), Forth(100'000, 1000));
  EXPECT_EQ(Collector({.sampling_rate = 1}).Take(V5({.sampling = 100})), Forth());
  EXPECT_EQ(Collector().Take(V5({.records = 2}).substr(0, 100)), Forth() + ", truncated=1");
}

TEST(Flows, SflowCountsTheIpLengthTimesTheRate) {
  const std::string frame = synthetic::EthernetFrame(Tcp(0s, Host(1), Host(2)));
  const std::string raw = Tagged(1, Bytes().U32(1).U32(118).U32(4).U32(frame.size()).Add(frame));
  const std::string summary =
      Tagged(3, Bytes().U32(100).U32(6).Host(Host(1)).Host(Host(2)).U32(40000).U32(443).U64(0));
  const auto sample = [](uint32_t count, const std::string& records) {
    return Tagged(1, Bytes().Zeros(8).U32(10).Zeros(16).U32(count).Add(records));
  };
  const std::string vlans = Tagged(1001, Bytes().Zeros(16));
  const std::string counters = Tagged(2, Bytes().Zeros(12));
  for (const std::string& one :
       {sample(1, raw), sample(1, summary), sample(3, summary + vlans + raw),
        Tagged(3, Bytes().Zeros(12).U32(10).Zeros(24).U32(1).Add(raw))}) {
    EXPECT_EQ(Collector().Take(Sflow({counters, one})), Forth());
    EXPECT_EQ(Collector({.sampling_rate = 1}).Take(Sflow({one})), Forth(100, 1));
  }
  EXPECT_EQ(Collector().Take(Sflow({sample(2, raw), sample(1, raw)})), Forth() + ", malformed=1");
}

TEST(Flows, FieldsAreReadInEveryShape) {
  const auto v6 = [](uint16_t id, const char* text) {
    return Element{id, 16, 0, 0, Bytes().Host(Ip(text)).str()};
  };
  const auto variable = [](const Bytes& raw) { return Element{82, 0xffff, 0, 0, raw.str()}; };
  const std::vector<std::pair<Record, std::string>> cases{
      {Conversation({{1, 3, 70'000}, {2, 1, 50}}), Forth(70'000, 50)},
      {Conversation({{1, 8, 1ULL << 40}, {2, 8, 10}}), Forth(1ULL << 40)},
      {Conversation({{1, 4, 1000}}), Forth(1000, 1)},
      {Conversation({{1, 4, 7, /*enterprise=*/9}, {1, 4, 1000}, {2, 4, 10}}), Forth()},
      {Conversation({variable(Bytes().U8(3).Add("eth")),
                     variable(Bytes().U8(0)),
                     variable(Bytes().U8(255).U16(300).Zeros(300)),
                     {1, 4, 1000},
                     {2, 4, 10}}),
       Forth()},
      {Usual({variable(Bytes().U8(200).Add("short"))}), "malformed=1"},
      {Usual({v6(27, "::"), v6(28, "::")}), Forth()},
      {{{8, 4}, {12, 4}, v6(27, "::a"), v6(28, "::b"), {4, 1, 58}, {139, 2, 0x8000}, {1, 2, 64}},
       "::a>::b 64/1 icmpv6 initiated"},
      {Usual({{1, 4, 500, kReverse}, {2, 4, 5, kReverse}}), Both(1000, 10, 500, 5)},
      {Usual({{1, 4, 0, kReverse}, {2, 4, 0, kReverse}}), Forth()},
      {Usual({{23, 4, 1000}, {24, 4, 10}, {85, 8, 9000}, {86, 8, 90}}), Forth()},
      {Conversation({{23, 4, 1000}, {24, 4, 10}}), Forth()},
      {Conversation({{3, 8, 1000, 15397}, {4, 8, 500, 15397}}), Both(1000, 1, 500, 1)},
      {Usual({{34, 4, 3}}), Forth(3000, 30)},
      {Conversation({{1, 4, 0}, {2, 4, 0}}), "no_traffic=1"},
      {Conversation({{1, 8, UINT64_MAX}, {2, 4, 1}}), "malformed=1"},
      {{{56, 6, 1}, {1, 4, 1000}}, "not_ip=1"}};
  for (const auto& [record, expected] : cases) {
    EXPECT_EQ(Collector().Take(Described(10, record)), expected);
  }
}

TEST(Flows, ArePlacedByTheirOwnTimeButNotInTheFuture) {
  const uint64_t millis = kSentSeconds * 1000;
  const uint64_t ntp = (kSentSeconds + 2'208'988'800) << 32;
  const auto ipfix = [](const Record& times) { return Described(10, Usual(times)); };
  const Record uptimes = Usual({{22, 4, 95'000}, {21, 4, 99'000}});
  const std::string boot = OptionsSets(10, {{149, 4, 1}, {160, 8, millis - 100'000}});
  // The datagram is sent at 0 ms and arrives at 2000.
  const std::vector<std::tuple<std::string, int, int>> cases{
      {V5(), -5000, -1000},
      {V5({.header = {.uptime = 1000}, .first = 0U - 4000, .last = 0}), -5000, -1000},
      {V5({.last = 100'020}), -5000, 20},
      {Described(9, uptimes), -5000, -1000},
      {Described(9, Usual({{22, 4, 0U - 4000}, {21, 4, 0}}), {.uptime = 1000}), -5000, -1000},
      {Message(10, boot + TemplateSet(10, uptimes) + DataSet(uptimes)), -5000, -1000},
      {Described(10, uptimes), -4000, 0},
      {ipfix({{150, 4, kSentSeconds - 5}, {151, 4, kSentSeconds - 1}}), -5000, -1000},
      {ipfix({{152, 8, millis - 5000}, {153, 8, millis - 1000}}), -5000, -1000},
      {ipfix({{156, 8, ntp - (5ULL << 32)}, {157, 8, ntp - (1ULL << 31)}}), -5000, -500},
      {ipfix({{158, 4, 5'000'000}, {159, 4, 1'000'000}}), -5000, -1000},
      {ipfix({}), 0, 0},
      {ipfix({{152, 8, millis + 9'000'000}, {153, 8, ~0ULL}}), 2000, 2000}};
  for (int index = 0; const auto& [datagram, start, end] : cases) {
    SCOPED_TRACE(index++);
    Collector collector;
    collector.now = At(2s);
    ASSERT_EQ(collector.Take(datagram), Forth());
    const Packet& flow = collector.batch.packets.front();
    EXPECT_EQ((flow.time - At(0s)) / 1ms, end);
    EXPECT_EQ(flow.lasted / 1ms, end - start);
  }
}

TEST(Flows, AFirewallsTeardownRepeatsItsUpdates) {
  const auto event = [](uint64_t id, uint64_t kind, uint64_t packets) {
    return Described(9, Conversation({{148, 4, id},
                                      {233, 1, kind},
                                      {231, 8, 100 * packets},
                                      {298, 8, packets},
                                      {232, 8, 50 * packets},
                                      {299, 8, packets}}));
  };
  Collector collector;
  EXPECT_EQ(collector.Take(event(1, 1, 0)), "no_traffic=1");
  EXPECT_EQ(collector.Take(event(1, 5, 3)), Both(300, 3, 150, 3));
  EXPECT_EQ(collector.Take(event(1, 5, 4)), Both(400, 4, 200, 4));
  EXPECT_EQ(collector.Take(event(2, 2, 9)), Both(900, 9, 450, 9));
  EXPECT_EQ(collector.Take(event(1, 2, 9)), Both(200, 2, 100, 2));
  // The last update was overtaken by the teardown.
  EXPECT_EQ(collector.Take(event(1, 5, 2)), "no_traffic=1");
}

TEST(Flows, OnlyWhatIsNewInATotalCounts) {
  const auto total = [](uint64_t packets, uint64_t end_reason = 2, uint64_t start = 1) {
    return Described(10, Conversation({{85, 8, 100 * packets},
                                       {86, 8, packets},
                                       {85, 8, 50 * packets, kReverse},
                                       {86, 8, packets, kReverse},
                                       {136, 1, end_reason},
                                       {150, 4, start}}));
  };
  Collector collector;
  EXPECT_EQ(collector.Take(total(3)), Both(300, 3, 150, 3));
  EXPECT_EQ(collector.Take(total(3)), "no_traffic=1");
  EXPECT_EQ(collector.Take(total(4, 2, /*start=*/2)), Both(400, 4, 200, 4));
  EXPECT_EQ(collector.Take(total(5, /*end_reason=*/3)), Both(200, 2, 100, 2));
  EXPECT_EQ(collector.Take(total(6)), Both(600, 6, 300, 6));
}

TEST(Flows, GapsAreInTheUnitsOfEachSequence) {
  const std::string sets = TemplateSet(10, Usual()) + DataSet(Usual(), 256, 3);
  const std::vector<std::pair<std::function<std::string(uint32_t)>, uint32_t>> formats{
      {[](uint32_t number) { return V5({.header = {.sequence = number}, .records = 3}); }, 3},
      {[&](uint32_t number) { return Message(10, sets, {.sequence = number}); }, 3},
      {[](uint32_t number) { return Described(9, Usual(), {.sequence = number}); }, 1},
      {[](uint32_t number) { return Sflow({}, number); }, 1}};
  for (const auto& [datagram, step] : formats) {
    Collector collector;
    // The number wraps, two datagrams are lost, and the exporter restarts.
    for (const int index : {-2, -1, 0, 3, 4, 0, 1}) {
      collector.Take(datagram(index * step));
      collector.Wait(2s);
    }
    EXPECT_EQ(collector.batch.dropped[Drop::kSequenceGap], 2 * step);
    EXPECT_EQ(collector.batch.flows[FlowEvent::kMissedRecord], step == 3 ? 6 : 0);
    EXPECT_EQ(collector.batch.flows[FlowEvent::kMissedDatagram], step == 3 ? 0 : 2);
  }
}

TEST(Flows, OnlyListedExportersAndKnownVersionsAreRead) {
  Collector collector({.exporters = {Must(Prefix::Parse("10.0.0.96/28"))}});
  EXPECT_EQ(collector.Take(V5()), Forth());
  EXPECT_EQ(collector.Take(V5(), {.address = Host(200)}), "not_allowed=1");
  for (const char* other : {"", "GET / HTTP/1.1"}) EXPECT_EQ(collector.Take(other), "malformed=1");
}

// The parameter is the version: NetFlow v9 or IPFIX.
class Templated : public testing::TestWithParam<int> {
 protected:
  std::string Send(const std::string& sets, const Endpoint& from = kRouter, uint32_t domain = 0) {
    return collector_.Take(Message(GetParam(), sets, {.domain = domain}), from);
  }
  std::string Define(const Record& record, uint16_t id = 256) const {
    return TemplateSet(GetParam(), record, id);
  }
  uint64_t Count(FlowEvent event) const { return collector_.batch.flows[event]; }

  Collector collector_{{.memory_bytes = KiB(256)}};
  const Record swapped_ = Conversation({{2, 4, 10}, {1, 4, 1000}});
};

INSTANTIATE_TEST_SUITE_P(Flows, Templated, testing::Values(9, 10));

TEST_P(Templated, DataWaitsForItsTemplateButNotForEver) {
  EXPECT_EQ(Send(DataSet(Usual()) + DataSet(Usual(), 257)), "");
  EXPECT_EQ(collector_.Wait(29min), "");
  EXPECT_EQ(Send(Define(Usual())), Forth());
  EXPECT_EQ(collector_.Wait(2min), "no_template=1");
  EXPECT_EQ(Count(FlowEvent::kHeldSet), 2);
}

TEST_P(Templated, IdsBelongToOneExporterAndMayBeRedefined) {
  const Endpoint other{.address = Host(98), .port = kRouter.port};
  Send(Define(Usual()));
  Send(Define(swapped_), other);
  Send(Define(swapped_), kOtherPort);
  Send(Define(swapped_), kRouter, /*domain=*/1);
  collector_.Take(Described(GetParam() == 9 ? 10 : 9, swapped_));
  EXPECT_EQ(Send(DataSet(Usual())), Forth());
  EXPECT_EQ(Send(DataSet(swapped_), other), Forth());
  EXPECT_EQ(Send(DataSet(swapped_), kOtherPort), Forth());
  EXPECT_EQ(Send(DataSet(swapped_), kRouter, 1), Forth());
  EXPECT_EQ(Send(DataSet(Usual()) + Define(swapped_) + DataSet(swapped_)),
            Forth() + ", " + Forth());
}

TEST_P(Templated, AnExporterMayKeepChangingItsPort) {
  Send(Define(Usual()));
  EXPECT_EQ(Send(DataSet(Usual()), kOtherPort), "");
  EXPECT_EQ(collector_.Wait(3s), Forth());
  for (uint16_t port = 6000; port < 6100; ++port) {
    ASSERT_EQ(Send(DataSet(Usual()), {.address = kRouter.address, .port = port}), Forth());
  }
}

TEST_P(Templated, ImpossibleLengthsAreRefused) {
  EXPECT_EQ(Send(Define({{1, 0}, {2, 0}}) + DataSet(Usual())), "malformed=1");
  EXPECT_EQ(Send(Define(Record(Template::kMaxFields + 1, {1, 4}))), "malformed=1");
  EXPECT_EQ(Send(Define({{300, 40'000}, {301, 40'000}})), "malformed=1");
  EXPECT_EQ(Send(Bytes().U16(256).U16(0).U32(1).str()), "malformed=1");
  EXPECT_EQ(Send(Bytes().U16(256).U16(999).U32(1).str()), "truncated=1");
}

TEST_P(Templated, PaddingIsNoRecord) {
  for (const size_t padding : {3, 100}) {
    EXPECT_EQ(Send(Define(Usual()) + DataSet(Usual(), 256, 1, padding) + std::string(padding, 0)),
              Forth());
  }
}

TEST_P(Templated, EachSamplerHasItsRate) {
  const auto sampled = [&](uint64_t sampler) {
    const Record record = Usual({{48, 1, sampler}});
    return Send(Define(record) + DataSet(record));
  };
  EXPECT_EQ(sampled(1), Forth());
  EXPECT_EQ(Count(FlowEvent::kUnknownRate), 1);
  Send(OptionsSets(GetParam(), {{1, 4, 7}, {48, 1, 1}, {50, 4, 100}}));
  Send(OptionsSets(GetParam(), {{1, 4, 7}, {302, 4, 2}, {305, 4, 1}, {306, 4, 9}}));
  Send(OptionsSets(GetParam(), {{1, 4, 7}, {302, 4, 3}, {309, 4, 2}, {310, 4, 10}}), kRouter, 5);
  EXPECT_EQ(sampled(1), Forth(100'000, 1000));
  EXPECT_EQ(sampled(2), Forth(10'000, 100));
  EXPECT_EQ(sampled(3), Forth(5000, 50));
  EXPECT_EQ(sampled(0), Forth());
  Send(OptionsSets(GetParam(), {{1, 4, 7}, {34, 4, 2}}));
  EXPECT_EQ(Send(Define(Usual()) + DataSet(Usual())), Forth(2000, 20));
  EXPECT_EQ(Count(FlowEvent::kUnknownRate), 1);
}

TEST_P(Templated, TemplatesOfQuietExportersMakeWay) {
  Send(Define(Usual()));
  for (uint32_t domain = 1; domain < 1000; ++domain) {
    Send(Define(Usual()), kRouter, domain);
    ASSERT_EQ(Send(DataSet(Usual())), Forth());
  }
  EXPECT_GT(Count(FlowEvent::kForgottenTemplate), 900);
  EXPECT_EQ(Send(DataSet(Usual()), kRouter, 1), "");
  // Nor can one domain take all the room.
  for (uint16_t id = 256; id < 1256; ++id) Send(Define(Usual(), id), kRouter, 1);
  EXPECT_EQ(Send(DataSet(Usual())), Forth());
}

TEST_P(Templated, HeldDataAndTotalsAreBounded) {
  uint64_t dropped = 0;
  for (int i = 0; i < 1000; ++i) {
    Send(DataSet(Usual()));
    dropped += collector_.batch.skipped[Skip::kNoTemplate];
  }
  Send(Define(Usual()));
  EXPECT_GT(dropped, 800);
  EXPECT_EQ(dropped + collector_.batch.packets.size(), 1000);

  for (uint64_t id = 0; id < 2000; ++id) {
    collector_.Take(Described(GetParam(), Conversation({{148, 4, id}, {85, 4, 100}})));
  }
  EXPECT_GT(Count(FlowEvent::kForgottenFlow), 0);
}

}  // namespace
}  // namespace hostgraph::flow_exports
