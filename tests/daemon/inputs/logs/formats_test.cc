#include <fmt/ranges.h>
#include <gmock/gmock.h>

#include <vector>

#include "daemon/inputs/logs/formats/format.h"
#include "synthetic/logs.h"
#include "tests/daemon/inputs/logs/log_rig.h"

namespace hostgraph {
namespace {

constexpr std::string_view kCall = "1>2 tcp/22 call answered 4000/20 x1 0-10";
constexpr std::string_view kBack = "2>1 tcp/22 back 9000/18 x0 0-10";

TEST(LogFormats, EachSampleGivesItsClientOutcomeTimeAndBothDirections) {
  const std::vector<std::pair<std::string_view, std::vector<std::string_view>>> expected{
      {"zeek", {kCall, kBack}},
      {"zeek", {kCall, "1>3 tcp/22 call unanswered 60/1 x1 5-5", kBack}},
      {"suricata", {kCall, kBack}},
      {"hubble", {"1>2 tcp/22 call unknown 0/1 x1 0-0", "1>3 tcp/22 call refused 0/1 x1 5-5"}},
      {"azure", {kCall, "1>3 tcp/22 call refused 0/1 x1 5-5", kBack}},
      {"azure", {kCall, "1>3 tcp/22 call unknown 0/1 x1 5-5", kBack}},
      {"gcp", {"1>2 tcp/22 call unknown 4000/20 x1 0-10"}},
      {"nfdump", {kCall, kBack}},
      {"nfdump", {kCall}},
      {"aws", {kCall, "1>3 tcp/22 call refused 60/1 x1 5-5"}},
      {"aws", {kCall, "1>3 tcp/22 call unanswered 60/1 x1 5-5"}},
      {"aws", {kCall}},
      {"aws", {kCall}},
      {"argus", {kCall, "1>3 tcp/22 call unanswered 74/1 x1 5-5", kBack}},
      {"silk", {kCall}},
      {"cicflowmeter", {kCall, "1>3 tcp/22 call unanswered 0/2 x1 864000-864000", kBack}},
      {"palo_alto", {kCall, kBack}},
      {"palo_alto", {kCall, "1>3 tcp/22 call refused 60/1 x1 5-5", kBack}},
      {"fortigate", {kCall, "1>3 tcp/22 call refused 0/1 x1 5-5", kBack}},
      {"pfsense", {"1>2 tcp/22 call unknown 60/1 x1 0-0", "1>3 tcp/22 call refused 80/1 x1 5-5"}},
      {"iptables",
       {"1>2 tcp/22 call unknown 60/1 x1 0-0", "1>3 udp/161 call refused 61/1 x1 5-5",
        "3>1 icmp back 89/1 x0 6-6"}},
      {"windows_firewall",
       {"1>2 tcp/22 call unknown 0/1 x1 0-0", "1>3 tcp/22 call refused 52/1 x1 5-5"}},
      {"sysmon", {"1>2 tcp/22 call answered 0/1 x1 0-0"}},
      {"sysmon", {"1>2 tcp/22 call answered 0/1 x1 0-0"}},
      {"wireshark_packets",
       {"1>2 tcp/22 call answered 74/1 x1 0-0", "2>1 tcp back 107/1 x0 0-0",
        "2>1 tcp/22 back 74/1 x0 0-0"}},
      {"wireshark_conversations", {kCall, kBack}},
      {"wireshark_conversations", {kCall, kBack}},
      {"tshark",
       {"1>2 tcp/22 call answered 60/1 x1 0-0", "2>1 tcp/22 back 60/1 x0 0-0",
        "3>1 icmp back 88/1 x0 5-5"}},
      {"edge_list",
       {"1>2 tcp/22 call unknown 4000/20 x1 0-10", "1>3 tcp/22 call refused 60/1 x1 5-5"}},
  };
  ASSERT_EQ(expected.size(), synthetic::LogSamples().size());
  for (size_t i = 0; i < expected.size(); ++i) {
    const synthetic::LogSample sample = synthetic::LogSamples()[i];
    SCOPED_TRACE(sample.text);
    for (const size_t block_bytes : {size_t{16}, KiB(64)}) {
      const Replayed replayed(
          {std::string(sample.text)},
          {.block_bytes = block_bytes, .edge_list = {.utc_offset = 0h, .year = 2024}});
      EXPECT_EQ(replayed.source().format, expected[i].first);
      EXPECT_EQ(Summarise(replayed), fmt::to_string(fmt::join(expected[i].second, "\n")));
      EXPECT_EQ(replayed.source().skipped[Skip::kBadRow], 0);
    }
  }
}

TEST(LogFormats, EachHasASampleAndALineInTheManual) {
  const std::string manual = ReadFile(SOURCE_DIR "/docs/logs.md");
  for (const Format& format : KnownFormats()) {
    EXPECT_GT(
        std::ranges::count(synthetic::LogSamples(), format.name, &synthetic::LogSample::format), 0)
        << format.name;
    EXPECT_THAT(manual, testing::HasSubstr(fmt::format("| `{}` |", format.name)));
  }
}

}  // namespace
}  // namespace hostgraph
