#include <gtest/gtest.h>

#include <string>
#include <string_view>

#include "synthetic/name_logs.h"
#include "tests/daemon/inputs/names/claim_list.h"
#include "tests/daemon/inputs/replay_rig.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

std::string LearntFromLog(std::string_view log) {
  ClaimList claims;
  const Replayed replayed({std::string(log)}, {.decoding = {.names = &claims}});
  EXPECT_EQ(replayed.error, "");
  EXPECT_TRUE(replayed.graph.rows.empty());
  EXPECT_EQ(replayed.source().skipped[Skip::kBadRow], 0);
  EXPECT_EQ(claims.times.at(0), At(0s));
  return claims.str();
}

TEST(LogNames, ZeeksDnsLog) {
  EXPECT_EQ(LearntFromLog(synthetic::kZeekDnsLog),
            "192.0.2.1 dns a.example by 10.0.0.53 hearsay\n"
            "10.0.0.2 dns nas.example by 10.0.0.53\n"
            "10.0.0.5 mdns tv.local by 10.0.0.5");
}

TEST(LogNames, ZeeksSslLog) {
  EXPECT_EQ(LearntFromLog(synthetic::kZeekSslLog), "192.0.2.1 tls a.example by 10.0.0.1");
}

TEST(LogNames, ZeeksDhcpLog) {
  EXPECT_EQ(LearntFromLog(synthetic::kZeekDhcpLog),
            "10.0.0.7 dhcp pc by 10.0.0.254\n10.0.0.7 020000000007");
}

TEST(LogNames, ZeeksJson) {
  EXPECT_EQ(LearntFromLog(synthetic::kZeekJsonNames),
            "2001:db8::1 dns a.example by 10.0.0.53\n"
            "192.0.2.1 tls a.example by 10.0.0.1\n"
            "10.0.0.7 dhcp pc.example by 10.0.0.7\n"
            "10.0.0.7 020000000007");
}

TEST(LogNames, SuricatasEvents) {
  EXPECT_EQ(LearntFromLog(synthetic::kSuricataNames),
            "192.0.2.1 dns a.example by 10.0.0.53 hearsay\n"
            "192.0.2.2 dns c.example by 10.0.0.53\n"
            "192.0.2.3 tls d.example by 10.0.0.1\n"
            "10.0.0.7 dhcp pc by 10.0.0.254\n"
            "10.0.0.7 020000000007");
}

TEST(LogNames, ARowWithoutAReadableTimeIsBad) {
  ClaimList claims;
  const Replayed replayed(
      {std::string(synthetic::kZeekSslLog) + "soon\tC4\t10.0.0.1\t192.0.2.4\t443\tb.example\tT\n"},
      {.decoding = {.names = &claims}});
  EXPECT_EQ(claims.lines.size(), 1);
  EXPECT_EQ(replayed.source().skipped[Skip::kNoTraffic], 3);
  EXPECT_EQ(replayed.source().skipped[Skip::kBadRow], 1);
}

}  // namespace
}  // namespace hostgraph
