#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <bit>

#include "config/keys.h"
#include "tests/daemon/inputs/flow_collector_rig.h"

namespace hostgraph::flow_exports {
namespace {

using testing::HasSubstr;

struct Sampler : Collector {
  explicit Sampler(int spoken, const FlowOptions& options = {})
      : Collector(options), version(spoken) {}

  void Announce(const Record& options, uint32_t domain = 0) {
    Take(Message(version, OptionsSets(version, options), {.domain = domain}));
  }

  // What a flow of 1000 bytes counts as.
  uint64_t BytesOf(const Record& more = {}, uint32_t domain = 0, uint16_t id = 256) {
    const Record record = Usual(more);
    Take(Message(version, TemplateSet(version, record, id) + DataSet(record, id),
                 {.domain = domain}));
    return batch.packets.at(0).traffic.bytes;
  }

  int version;
};

TEST(FlowSampling, EveryFormIsReadFromOptionsAndFromFlows) {
  const std::vector<std::pair<Record, uint64_t>> forms{
      {{{34, 4, 100}}, 100'000},
      {{{34, 4, 0}, {50, 2, 100}}, 100'000},
      {{{34, 4, 1 << 20}}, 1000 << 20},
      {{{305, 4, 2}, {306, 4, 3}}, 2500},
      {{{305, 4, 7}}, 7000},
      {{{307, 4, 100}, {308, 4, 900}}, 10'000},
      {{{309, 4, 3}, {310, 4, 10}}, 3333},
      {{{311, 8, std::bit_cast<uint64_t>(0.4)}}, 2500},
      {{{311, 4, std::bit_cast<uint32_t>(0.00001F)}}, 100'000'000},
      {{{329, 4, 0}, {330, 4, 999}, {331, 4, 0}, {332, 4, 9}, {331, 4, 50}, {332, 4, 89}}, 20'000},
      {{{390, 2, 1}, {396, 8, 1}, {397, 8, 49}}, 50'000},
      {{{398, 8, 1}, {399, 8, 3}}, 4000},
      {{{304, 2, 5}}, 1000}};
  for (auto [form, bytes] : forms) {
    EXPECT_EQ(Sampler(10).BytesOf(form), bytes);
    Sampler sampler(10);
    form.insert(form.begin(), {302, 4, 1});
    sampler.Announce(form);
    EXPECT_EQ(sampler.BytesOf({{302, 4, 1}}), bytes);
    EXPECT_EQ(sampler.Warnings(), "");
  }
}

TEST(FlowSampling, AnImpossibleRateIsUnknown) {
  for (const Record& form :
       {Record{{311, 8, std::bit_cast<uint64_t>(1.5)}}, Record{{311, 8, ~0ULL}},
        Record{{304, 2, 3}, {309, 4, 0}, {310, 4, 9}}}) {
    Sampler sampler(10);
    EXPECT_EQ(sampler.BytesOf(form), 1000);
    EXPECT_THAT(sampler.Warnings(), HasSubstr("exporter 10.0.0.99 samples, but"));
  }
}

TEST(FlowSampling, RouterOsReversesItsBytes) {
  for (const int version : {9, 10}) {
    for (const uint32_t rate : {1, 100, 256, 1000, 1024, 4096}) {
      Sampler sampler(version);
      const uint32_t written = boost::endian::endian_reverse(rate);
      EXPECT_EQ(sampler.BytesOf({{34, 4, written}, {35, 1, 1}, {225, 4, 0}}), 1000 * rate);
      EXPECT_EQ(sampler.BytesOf({{34, 4, written}, {35, 1, 1}}, 0, 257), 1000 * rate);
      EXPECT_THAT(sampler.Warnings(), HasSubstr("it is read so"));
    }
    EXPECT_EQ(Sampler(version).BytesOf({{34, 4, 1024 << 8}, {35, 1, 1}}), 1'024'000);
  }
}

TEST(FlowSampling, ARateThatReadsBothWaysIsBelievedOfOthersWithAWarning) {
  for (const int version : {9, 10}) {
    for (const Record& form : {Record{{34, 4, 65'536}}, Record{{34, 4, 65'536}, {35, 1, 1}}}) {
      Sampler sampler(version);
      EXPECT_EQ(sampler.BytesOf(form), 65'536'000);
      EXPECT_THAT(sampler.Warnings(), HasSubstr("which is believed"));
    }
    Sampler bare(version);
    EXPECT_EQ(bare.BytesOf({{34, 4, 262'144}}), 262'144'000);
    EXPECT_THAT(bare.Warnings(), HasSubstr("which is believed"));

    Sampler by_options(version);
    by_options.Announce({{1, 4, 0}, {34, 4, 262'144}, {35, 1, 1}});
    EXPECT_EQ(by_options.BytesOf(), 262'144'000);
    EXPECT_EQ(by_options.Warnings(), "");
  }
}

TEST(FlowSampling, ARestartedProcessHasTheNewestRate) {
  Sampler sampler(10);
  sampler.Announce({{143, 4, 222}, {34, 4, 10}});
  EXPECT_EQ(sampler.BytesOf(), 10'000);
  EXPECT_EQ(sampler.Warnings(), "");
  sampler.Announce({{143, 4, 111}, {34, 4, 100}});
  EXPECT_EQ(sampler.BytesOf(), 100'000);
  EXPECT_THAT(sampler.Warnings(), HasSubstr("scaled by the newest"));
  sampler.Announce({{143, 4, 333}, {34, 4, 1}});
  EXPECT_EQ(sampler.BytesOf(), 1000);
  EXPECT_EQ(sampler.BytesOf({{143, 4, 222}}), 10'000);
}

TEST(FlowSampling, EachScopeHasItsRateAndTheNarrowestWins) {
  // The version, the scope of the options, and the field that names it in a flow.
  const std::vector<std::array<uint16_t, 3>> scopes{{9, 2, 10},     {9, 3, 141},    {9, 4, 143},
                                                    {10, 10, 10},   {10, 14, 14},   {10, 138, 138},
                                                    {10, 141, 141}, {10, 143, 143}, {10, 301, 301}};
  for (const auto& [version, scope, field] : scopes) {
    Sampler sampler(version);
    sampler.Announce({{scope, 4, 1}, {34, 4, 10}});
    sampler.Announce({{scope, 4, 2}, {34, 4, 20}}, /*domain=*/7);
    sampler.Announce({{1, 4, 0}, {34, 4, 5}}, /*domain=*/8);
    EXPECT_EQ(sampler.BytesOf({{field, 4, 1}}), 10'000) << scope;
    EXPECT_EQ(sampler.BytesOf({{field, 4, 2}}), 20'000) << scope;
    EXPECT_EQ(sampler.BytesOf({{field, 4, 3}}), 5000) << scope;
    // IPFIX has no scope for the whole system, so the rate of another domain is a guess.
    EXPECT_EQ(sampler.Warnings().empty(), version == 9) << sampler.Warnings();
  }
}

TEST(FlowSampling, AnEgressFlowHasTheRateOfItsWayOut) {
  Sampler sampler(9);
  sampler.Announce({{2, 4, 1}, {34, 4, 10}});
  sampler.Announce({{2, 4, 2}, {34, 4, 20}});
  EXPECT_EQ(sampler.BytesOf({{10, 4, 1}, {14, 4, 2}, {61, 1, 0}}), 10'000);
  EXPECT_EQ(sampler.BytesOf({{10, 4, 1}, {14, 4, 2}, {61, 1, 1}}), 20'000);
}

TEST(FlowSampling, ARateForATemplateOrDomainIsForThatAlone) {
  for (const int version : {9, 10}) {
    Sampler sampler(version);
    sampler.Announce({{static_cast<uint16_t>(version == 9 ? 5 : 145), 2, 257}, {34, 4, 10}});
    EXPECT_EQ(sampler.BytesOf({}, 0, 257), 10'000);
    EXPECT_EQ(sampler.BytesOf({}, 0, 256), 1000);
    EXPECT_EQ(sampler.BytesOf({}, 1, 257), 1000);
  }
  Sampler sampler(10);
  sampler.Announce({{149, 4, 5}, {34, 4, 10}});
  EXPECT_EQ(sampler.BytesOf({}, 5), 10'000);
  EXPECT_EQ(sampler.BytesOf({}, 6), 1000);
}

TEST(FlowSampling, SelectorsInSequenceMultiply) {
  Sampler sampler(10);
  sampler.Announce({{301, 4, 7}, {10, 4, 1}, {302, 4, 1}, {302, 4, 2}, {302, 4, 3}});
  sampler.Announce({{302, 4, 1}, {305, 4, 1}, {306, 4, 9}});
  sampler.Announce({{302, 4, 2}, {304, 2, 5}});
  sampler.Announce({{302, 4, 3}, {309, 4, 1}, {310, 4, 4}});
  EXPECT_EQ(sampler.BytesOf({{301, 4, 7}}), 40'000);
}

TEST(FlowSampling, AnUnnamedSamplerIsGuessedOnlyIfAllAgree) {
  Sampler sampler(9);
  sampler.Announce({{1, 4, 0}, {48, 4, 1}, {50, 2, 100}}, /*domain=*/6);
  EXPECT_EQ(sampler.BytesOf(), 100'000);
  EXPECT_THAT(sampler.Warnings(), HasSubstr("its only sampling rate"));
  sampler.Announce({{1, 4, 0}, {48, 4, 2}, {50, 2, 10}}, /*domain=*/6);
  EXPECT_EQ(sampler.BytesOf(), 1000);
  EXPECT_THAT(sampler.Warnings(), HasSubstr("no known rate"));
}

TEST(FlowSampling, ARateCountsForItsWholeDatagramAndALaterOneWarns) {
  const Record rate{{1, 4, 0}, {34, 4, 10}};
  Collector collector;
  collector.Take(Message(9, DataSet(Usual())));
  EXPECT_EQ(
      collector.Take(Message(9, TemplateSet(9, Usual()) + DataSet(Usual()) + OptionsSets(9, rate))),
      Forth(10'000, 100) + ", " + Forth(10'000, 100));
  EXPECT_EQ(collector.Warnings(), "");

  Sampler late(9);
  EXPECT_EQ(late.BytesOf(), 1000);
  late.Announce(rate);
  EXPECT_THAT(late.Warnings(), HasSubstr("after some flows"));
}

TEST(FlowSampling, TheSettingForTheLongestPrefixOverridesAll) {
  Settings settings;
  const auto set = [&](const std::string& text) {
    return FindKey("flows.sampling_rates")->assign(settings, text);
  };
  EXPECT_THAT(set("10.0.0.1").error(), HasSubstr("such as 192.0.2.1=1000"));
  EXPECT_THAT(set("10.0.0.1=2,10.0.0.1=3").error(), HasSubstr("two rates"));
  EXPECT_FALSE(set("10.0.0.1=0"));
  ASSERT_TRUE(set("10.0.0.99=3, 10.0.0.96/28=2"));

  Sampler sampler(9, {.sampling_rate = 7, .sampling_rates = settings.flows.sampling_rates});
  EXPECT_EQ(sampler.BytesOf({{48, 1, 1}}), 3000);
  EXPECT_EQ(sampler.Take(V5({.sampling = 100}), {.address = Host(98)}), Forth(2000, 20));
  EXPECT_EQ(sampler.Take(V5(), {.address = Host(5)}), Forth(7000, 70));
  EXPECT_EQ(sampler.Warnings(), "");
}

}  // namespace
}  // namespace hostgraph::flow_exports
