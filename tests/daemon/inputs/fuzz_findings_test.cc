// Inputs that once made a parser misbehave.

#include <gtest/gtest.h>

#include "daemon/inputs/flows/flow_decoder.h"
#include "daemon/inputs/logs/log_parser.h"
#include "synthetic/bytes.h"

namespace hostgraph {
namespace {

using synthetic::Bytes;

Result<CellTimes::Stamp> ParseCellTime(std::string_view text) {
  return CellTimes({}, {}, Time()).Parse(text);
}

// The date library read its seconds unset, which only a sanitizer is sure to show.
TEST(FuzzFindings, ATimeOfDayWithAnOverlongFieldIsRefused) {
  for (const std::string_view text : {"2024.02.06 09:14800,5 UTC", "2024-02-06 100:14",
                                      "2024-02-06 09:14:100", "2024-02-06 100:14 pm"}) {
    EXPECT_FALSE(ParseCellTime(text)) << text;
  }
}

// The date library negated the lowest number, which stands for an offset that it could not read.
TEST(FuzzFindings, AnOffsetWithoutTwoDigitsIsPaddedOrRefused) {
  EXPECT_FALSE(ParseCellTime("2024-05-06 09:14-:00.250"));
  EXPECT_FALSE(ParseCellTime("2024-05-06 09:14-"));
  EXPECT_EQ(ParseCellTime("2024-05-06 09:14-2:00").value().time,
            ParseTime("2024-05-06T11:14:00Z").value());
}

Time TimeOfRow(const std::string& time, const ReadOptions& options = {}) {
  const Line line{.number = 1, .text = "10.0.0.1,10.0.0.2," + time};
  PacketBatch batch;
  LogParser::For({&line, 1}, options).value()->Parse(line, batch);
  return batch.packets.at(0).time;
}

TEST(FuzzFindings, AFractionOfASecondDoesNotPassTheLatestTime) {
  EXPECT_EQ(TimeOfRow("7258118400.9"), kLatestTime);
}

TEST(FuzzFindings, AUtcOffsetDoesNotPassTheLatestTime) {
  EXPECT_EQ(TimeOfRow("2199-12-31 23:59", {.edge_list = {.utc_offset = std::chrono::hours(-12)}}),
            kLatestTime);
}

class FuzzFindingsInIpfix : public testing::Test {
 protected:
  static constexpr uint16_t kTemplateSet = 2;

  // Two addresses, and a byte count if `counted`.
  static std::string TemplateSet(uint16_t id, bool counted = true) {
    Bytes set;
    set.U16(kTemplateSet).U16(counted ? 20 : 16).U16(id).U16(counted ? 3 : 2);
    set.U16(8).U16(4).U16(12).U16(4);
    return (counted ? set.U16(1).U16(4) : set).str();
  }

  static std::string Repeated(const std::string& sets, size_t count) {
    std::string all;
    for (size_t i = 0; i < count; ++i) all += sets;
    return all;
  }

  void Send(const std::string& sets) {
    const std::string datagram = Bytes().U16(10).U16(16 + sets.size()).Zeros(12).Add(sets).str();
    decoder_.Decode({}, Time(), Frame(synthetic::AsSpan(datagram), 0), batch_);
  }

  FlowDecoder decoder_{{.memory_bytes = MiB(64)}, /*seed=*/0};
  PacketBatch batch_;
};

TEST_F(FuzzFindingsInIpfix, HeldDataOutlastsThousandsOfOtherTemplates) {
  const std::string templates = Repeated(TemplateSet(256), 3000);

  Send(Repeated(Bytes().U16(257).U16(16).U32(1).U32(2).U32(100).str(), 4000));
  Send(templates);

  EXPECT_TRUE(batch_.packets.empty());
  Send(Repeated(TemplateSet(257), 2));
  decoder_.ReleaseHeldData(Time::max(), batch_);
  EXPECT_EQ(batch_.packets.size(), 4000U);
}

TEST_F(FuzzFindingsInIpfix, ChangingATemplateDoesNotUseUpTheTable) {
  const std::string changes = Repeated(TemplateSet(256) + TemplateSet(256, false), 1800);
  Send(changes);
  std::string others;
  for (uint16_t id = 257; id < 3257; ++id) others += TemplateSet(id);
  Send(others);
  Send(changes);
  EXPECT_EQ(batch_.flows[FlowEvent::kForgottenTemplate], 0U);
}

}  // namespace
}  // namespace hostgraph
