#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "synthetic/frames.h"
#include "tests/e2e/archive_fixture.h"

namespace hostgraph {
namespace {

using ArchiveLists = ArchiveFixture;

TEST_F(ArchiveLists, PagesAndTiesAreThoseOfTheWindow) {
  for (ClickHouseServer& shard : servers_) shard.Start(servers_);
  Dice dice(1);
  const std::vector<Address> hosts{Host(1),         Host(2),          Host(128),    Host(255),
                                   Ip("192.0.2.1"), Ip("2001:db8::"), Ip("fd00::1")};
  std::vector<Packet> packets;
  for (int i = 0; i < 60; ++i) {
    const bool is_v4 = !dice.OneIn(5);
    const auto pick = [&] { return hosts[is_v4 ? dice.Below(5) : dice.Between(5, 6)]; };
    packets.push_back(Tcp(i / 20 * 1s, pick(), pick(), 100, dice.OneIn(2) ? 22 : 443));
    if (dice.OneIn(3)) packets.back().protocol = protocol::kUdp;
    if (dice.OneIn(3)) std::swap(packets.back().src_port, packets.back().dst_port);
  }
  const RunningDaemon sensor(Sensor("one", synthetic::Pcap(packets), OnCluster()));
  ASSERT_TRUE(HasSentAll(sensor));
  for (const char* list :
       {"edges?", "hosts/10.0.0.1/peers?direction=in", "hosts?", "hosts?sort=out_bytes",
        "hosts?sort=in_bytes&within=local", "hosts?sort=out_peers", "hosts?sort=in_peers",
        "conversations?", "conversations?sort=sent&called=true", "conversations?sort=received",
        "conversations?sort=connections&host=10.0.0.0/25", "conversations?sort=first_seen",
        "conversations?sort=last_seen", "services?", "services?called=true&host=10.0.0.2",
        "overview?", "overview?initiated=true"}) {
    for (const char* page : {"limit=3", "limit=2&offset=3", "offset=2", "offset=1000"}) {
      const std::string asked = fmt::format("/v1/{}&{}", list, page);
      EXPECT_EQ(sensor.Ask(asked + "&tier=archive"), sensor.Ask(asked)) << asked;
    }
  }
}

TEST_F(ArchiveLists, OnlyThePageIsFetched) {
  servers_[0].Start();
  const RunningDaemon sensor(Sensor("one", synthetic::Pcap(synthetic::Flood(1000))));
  ASSERT_TRUE(HasSentAll(sensor));
  const uint16_t port = FreePort();
  const auto proxy = StartProxy(port, [](const HttpRequest& /*request*/) { return false; });
  const RunningDaemon asker({"run", "--set", fmt::format("archive.url=http://127.0.0.1:{}", port)});
  for (const char* list :
       {"edges?", "hosts?", "hosts/192.0.2.1/peers?direction=in", "conversations?", "services?"}) {
    const std::string asked = fmt::format("/v1/{}&limit=2", list);
    proxied_bytes_ = 0;
    EXPECT_EQ(asker.Ask(asked + "&tier=archive"), sensor.Ask(asked)) << asked;
    EXPECT_LT(proxied_bytes_, 2000) << asked;
  }
}

}  // namespace
}  // namespace hostgraph
