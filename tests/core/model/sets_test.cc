#include <gmock/gmock.h>

#include <bitset>

#include "core/model/networks.h"
#include "core/model/service_names.h"
#include "core/model/typed_time.h"
#include "tests/support/property.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

using testing::HasSubstr;

TEST(RangeSet, AgreesWithASetOfBits) {
  ForAll([](Dice& dice, uint32_t size) {
    constexpr uint32_t kValues = 16;
    RangeSet<uint32_t> set;
    std::bitset<kValues> model = ~0U;
    for (uint32_t step = 0; step < size; ++step) {
      const auto first = static_cast<uint32_t>(dice.Below(kValues));
      const auto end = static_cast<uint32_t>(first + 1 + dice.Below(kValues - first));
      const RangeSet<uint32_t> part({first, end == kValues ? std::nullopt : std::optional(end)});
      const std::bitset<kValues> bits = (1U << end) - (1U << first);
      const auto choice = dice.Below(3);
      if (choice == 0) std::tie(set, model) = std::pair(set.Union(part), model | bits);
      if (choice == 1) std::tie(set, model) = std::pair(set.Without(part), model & ~bits);
      if (choice == 2) std::tie(set, model) = std::pair(set.Complement(), ~model);
    }
    for (uint32_t value = 0; value < kValues; ++value) EXPECT_EQ(set.Contains(value), model[value]);
    EXPECT_EQ(set.IsEverything(), model.all());
    EXPECT_EQ(set.IsNothing(), model.none());
    std::vector<RangeSet<uint32_t>> parts;
    for (const auto& range : set.Ranges()) parts.emplace_back(range);
    EXPECT_EQ(RangeSet<uint32_t>::UnionOf(parts), set);
  });
}

// Those of some typical hosts that the set has.
std::string HostsIn(std::string_view text, const std::vector<Network>& networks = {}) {
  const HostSet hosts = Must(ParseHostSet(text, networks));
  std::string found;
  for (const char* host : {"10.1.0.1", "10.2.0.1", "100.64.0.1", "8.8.8.8", "224.0.0.251",
                           "255.255.255.255", "fd00::1", "2001:db8::1", "ff02::1"}) {
    if (hosts.Contains(Ip(host))) found += fmt::format("{} ", host);
  }
  return std::string(Trim(found));
}

TEST(HostSet, HasBuiltInNetworksAndExclusions) {
  EXPECT_EQ(HostsIn("local"), "10.1.0.1 10.2.0.1 100.64.0.1 fd00::1");
  EXPECT_EQ(HostsIn("internet"), "8.8.8.8 2001:db8::1");
  EXPECT_EQ(HostsIn("multicast"), "224.0.0.251 255.255.255.255 ff02::1");
  EXPECT_EQ(HostsIn("!10.2.0.0/16, local ,8.8.8.8"), "10.1.0.1 100.64.0.1 8.8.8.8 fd00::1");
  EXPECT_EQ(HostsIn("!local,!multicast"), "8.8.8.8 2001:db8::1");
  EXPECT_EQ(HostsIn("::/0"), "fd00::1 2001:db8::1 ff02::1");
  for (const char* text : {"", "!", "local,", "lan", "10.0.0.0/33"})
    EXPECT_FALSE(ParseHostSet(std::string_view(text), {})) << text;
}

TEST(HostSet, ANetworkOfTheSettingsReplacesABuiltInOne) {
  const std::vector<Network> networks{
      {.name = "local", .prefixes = {Must(Prefix::Parse("8.8.8.0/24"))}},
      {.name = "a,b", .prefixes = {Must(Prefix::Parse("10.2.0.0/16"))}}};
  EXPECT_EQ(HostsIn("local", networks), "8.8.8.8");
  EXPECT_EQ(HostsIn("internet", networks), "10.1.0.1 10.2.0.1 100.64.0.1 fd00::1 2001:db8::1");
  EXPECT_EQ(HostsIn("a,b", networks), "10.2.0.1");
}

std::string RunsOf(std::string_view text) {
  std::string runs;
  ForEachRunOf(Must(ParseServices(text)), [&](Service first, Service last) {
    runs +=
        first == last ? first.ToString() : fmt::format("{}-{}", first.ToString(), last.ToString());
    runs += ' ';
  });
  return std::string(Trim(runs));
}

TEST(ServiceSet, TakesNamesPortsRangesAndExclusions) {
  EXPECT_EQ(RunsOf("SSH,dns"), "tcp/22 tcp/53 udp/53");
  EXPECT_EQ(RunsOf("445"), "tcp/445 udp/445 sctp/445");
  EXPECT_EQ(RunsOf("tcp/5900-5910,!vnc"), "tcp/5903-tcp/5910");
  EXPECT_EQ(RunsOf("udp,!udp/1-65535,gre"), "udp ip/47 udp/0");
  EXPECT_EQ(RunsOf("!tcp,!sctp"), "ip/0-ip/5 ip/7-ip/131 ip/133-ip/255 udp/0-udp/65535");
  for (const char* text : {"", "65536", "tcp/9-1", "icmp/1-2", "1-2-3", "tcp/-1", "!"})
    EXPECT_FALSE(ParseServices(text)) << text;
  EXPECT_THAT(ParseServices("htttps").error(), HasSubstr("did you mean 'https'?"));
  EXPECT_EQ(CommonNameOf(Service(protocol::kTcp, 445)), "smb");
  EXPECT_EQ(CommonNameOf(Service(protocol::kUdp, 22)), std::nullopt);
}

TEST(TypedTime, TakesDatesAndTimesOfDay) {
  const auto read = [](const char* text) { return FormatTime(Must(ParseTypedTime(text, At(0s)))); };
  EXPECT_EQ(read("2024-05-01"), "2024-05-01T00:00:00Z");
  EXPECT_EQ(read("2024-05-01 7:30"), "2024-05-01T07:30:00Z");
  EXPECT_EQ(read("2024-05-01T07:30:00 02:00"), "2024-05-01T05:30:00Z");
  EXPECT_EQ(read("22:18:20.5"), "2024-05-06T22:18:20.500Z");
  EXPECT_EQ(read("9:14+02:00"), "2024-05-06T07:14:00Z");
  EXPECT_EQ(read("-15m"), "2024-05-06T08:45:00Z");
  for (const char* text : {"", "25:00", "9:1", "2024-13-01", "2024-05-01T", "noon"})
    EXPECT_FALSE(ParseTypedTime(text, At(0s))) << text;
}

}  // namespace
}  // namespace hostgraph
