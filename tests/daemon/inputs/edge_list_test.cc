#include <gmock/gmock.h>

#include "tests/daemon/inputs/describe.h"
#include "tests/daemon/inputs/replay_rig.h"

namespace hostgraph {
namespace {

using namespace std::string_literals;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;
using Cases = std::vector<std::pair<std::string, std::string>>;

// The records, then any warning or error. 1714986000 is At(0s), or 2024-05-06T09:00:00Z.
std::string Read(const std::string& text, Time origin = At(0s), const ReadOptions& options = {}) {
  const Replayed replayed({text}, options);
  const std::string& warning = replayed.source().warning;
  return Describe(replayed.graph, origin) + (warning.empty() ? "" : " ! " + warning) +
         replayed.error;
}

TEST(EdgeList, HasFixedColumnsWithoutAHeader) {
  const std::string full = "5s a>b 70/1 ip/0 initiated";
  const Cases cases{{"a b", "0s a>b 1/1 ip/0 initiated"},
                    {"a b 5\n", "5s a>b 1/1 ip/0 initiated"},
                    {"  a   b  5 70\n", full},
                    {"a\tb\t5\t70\r\n", full},
                    {"a, b, 5, 70\r", full},
                    {"% sym\n\na;b;5.9;70\n;;;\n", full},
                    {"# Nodes: 2\n# FromNodeId\tToNodeId\n0\t1\n1\t1\n",
                     "0s 0>1 1/1 ip/0 initiated, 0s 1>1 1/1 ip/0 initiated"},
                    {"::ffff:10.0.0.1 2001:DB8:0::1", "0s 10.0.0.1>2001:db8::1 1/1 ip/0 initiated"},
                    {"\"a, \"\"x\"\"\",Zoë B\n", "0s a, \"x\">Zoë B 1/1 ip/0 initiated"},
                    {"a b 900\na b 5 70\n", full + ", 900s a>b 1/1 ip/0 initiated"}};
  for (const auto& [text, expected] : cases) EXPECT_EQ(Read(text, Time()), expected) << text;
}

TEST(EdgeList, TakesASpaceAmongTabsAsPartOfANameOnly) {
  const Cases cases{{"web 1\tweb 2\t5\t70", "web 1>web 2"},
                    {"1\t2\t1970-01-01 00:00:05Z\t70", "1>2"},
                    {"1 2\t5 70", "1>2"},
                    {"10.0.0.1\t10.0.0.2 5 70", "10.0.0.1>10.0.0.2"}};
  for (const auto& [text, edge] : cases) {
    EXPECT_EQ(Read(text, Time()), "5s " + edge + " 70/1 ip/0 initiated");
  }
}

TEST(EdgeList, GoesByItsHeader) {
  const std::string row = "a,b,1714986005,700,3,tcp,40000,443\n";
  const std::string header = "src,dst,time,bytes,packets,protocol,src_port,dst_port\n";
  for (const std::string& text : std::vector<std::string>{
           header + row,
           "Source IP,Destination IP,Timestamp (UTC),Octets,Pkts,Proto,SPort,DPort\n" + row,
           "FROM,TO,ts,size,packet_count,pr,srcPort,dstPort\n" + row,
           "port;note;dst;src;bytes;packets;time;proto\n443;\"x;\ny\";b;a;700;3;1714986005;6\n",
           "date src dst time bytes packets proto dport\n2024-05-06 a b 09:00:05Z 700 3 TCP 443\n",
           "\xef\xbb\xbf" + header + row, "sep=,\n" + header + row,
           "Traffic from Monday to Friday\nExported by ops,,,\n,,,\n\n" + header + row,
           header + "\n,,,,\n# note\n" + header + row}) {
    EXPECT_EQ(Read(text), "5s a>b 700/3 tcp/443 initiated") << text;
  }
}

TEST(EdgeList, MayBeInUtf16) {
  for (const std::u16string_view mark : {u"", u"\ufeff"}) {
    for (const int shift : {0, 8}) {
      std::string text;
      for (const char16_t unit : std::u16string(mark) + u"src\tdst\r\nZoë\t\U0001f5a5\r\n") {
        text += {static_cast<char>(unit >> shift), static_cast<char>(unit >> (8 - shift))};
      }
      EXPECT_EQ(Read(text, Time()), "0s Zoë>\U0001f5a5 1/1 ip/0 initiated");
    }
  }
}

TEST(EdgeList, ZeeksLogHasBothDirections) {
  std::string log =
      "#separator \\x09\n#path conn\n"
      "#fields ts uid id.orig_h id.orig_p id.resp_h id.resp_p proto orig_bytes resp_bytes "
      "orig_pkts orig_ip_bytes resp_pkts resp_ip_bytes\n"
      "#types time string\n"
      "1714986000.5 C1 10.0.0.1 2000 10.0.0.2 8080 tcp 1 2 3 300 4 400\n"
      "1714986001.5 C2 10.0.0.1 5353 10.0.0.2 53 udp - - 1 60 0 0\n"
      "1714986002.5 C3 ::a 128 ::b 129 icmp - - 1 64 1 64\n"
      "#close 2024-05-06-10-00-00\n";
  std::ranges::replace(log, ' ', '\t');
  EXPECT_EQ(Read(log),
            "0s 10.0.0.1>10.0.0.2 300/3 tcp/8080 initiated, 0s 10.0.0.2>10.0.0.1 400/4 tcp/8080, "
            "1s 10.0.0.1>10.0.0.2 60/1 udp/53 initiated, "
            "2s ::a>::b 64/1 icmpv6 initiated, 2s ::b>::a 64/1 icmpv6");
}

TEST(EdgeList, NfdumpsCsvHasLocalTimesAndASummary) {
  const std::string csv =
      "ts,te,td,sa,da,sp,dp,pr,flg,ipkt,ibyt,opkt,obyt\n"
      "2024-05-06 11:00:00,2024-05-06 11:00:02,2.000,a,b,40000,443,TCP,...AP...,2,800,1,40\n"
      "2024-05-06 11:00:01,2024-05-06 11:00:01,0.000,a,b,0,8.0,ICMP,........,1,84,0,0\n"
      "Summary\nflows,bytes,packets,avg_bps,avg_pps,avg_bpp\n2,924,4,4400,1,231\n";
  const std::string records =
      "0s a>b 400/1 tcp/443 initiated, 0s b>a 40/1 tcp/443, 1s a>b 84/1 icmp initiated, 2s a>b "
      "400/1 tcp/443 initiated";
  EXPECT_EQ(Read(csv, At(0s), {.edge_list = {.utc_offset = 2h}}), records);
  EXPECT_THAT(Read(csv, At(2h)), AllOf(HasSubstr(records), HasSubstr("edge_list.utc_offset")));
}

TEST(EdgeList, TakesTimesAsPeopleWriteThem) {
  for (const char* time :
       {"2024-05-06T13:00:05Z", "2024-05-06t15:00:05.25+02:00", "2024-05-06 13:00:05 UTC",
        "2024/5/6 1:00:05 PM", "1715000405", "1715000405,5", "1715000405123", "1715000405123456",
        "1715000405123456789", "1.715000405E+09"}) {
    EXPECT_EQ(Read("src;dst;time\na;b;"s + time, At(4h), {.edge_list = {.utc_offset = 0h}}),
              "5s a>b 1/1 ip/0 initiated")
        << time;
  }
}

TEST(EdgeList, TakesCountsAsPeopleWriteThem) {
  for (const char* bytes :
       {"1234567", "1,234,567", "1.234.567", "1 234 567", "1234567.00", "1.234567e+06"}) {
    EXPECT_EQ(Read("src;dst;bytes\na;b;"s + bytes, Time()), "0s a>b 1234567/1 ip/0 initiated");
  }
}

TEST(EdgeList, ReportsABadRowByItsLineAndReadsOn) {
  const Cases cases{{"a", "needs a source and a destination"},
                    {"a,b", "no time"},
                    {"a,b,noon", "not a time"},
                    {"a,b,2024-02-30T00:00:00Z", "not a time"},
                    {"a,b,20240506090000", "not a time"},
                    {"a,b,05/06/2024 09:00", "day and month may stand either way"},
                    {"a,b,1.71499E+09", "rounded"},
                    {"a,b,5,-1", "not a whole number"},
                    {"a,b,5,18446744073709551616", "not a whole number"},
                    {"a,b,5,18446744073709551615", "over the limit"},
                    {"a,b,5,1.234", "ambiguous"},
                    {"a,b,5,1,tcp,65536", "not a port"},
                    {"a,b,5,1,234,tcp,443", "7 cells"},
                    {"\"a,b,5", "quote is not closed"},
                    {"a,\xff,5", "UTF-8"},
                    {std::string(256, 'n') + ",b,5", "1 to 255 bytes"},
                    {std::string(200'000, 'n'), "longer than 65536 bytes"}};
  for (const auto& [row, cause] : cases) {
    const Replayed replayed(
        {"src,dst,time,bytes,proto,dport\r\n\r\na,b,5\r\n" + row + "\r\na,b,5"});
    EXPECT_EQ(Describe(replayed.graph, Time()), "5s a>b 2/2 ip/0 initiated") << cause;
    EXPECT_EQ(Describe(replayed.source().skipped), "bad_row=1") << cause;
    EXPECT_THAT(replayed.source().warning, AllOf(HasSubstr("line 4: "), HasSubstr(cause)));
  }
}

TEST(EdgeList, NamesTenBadRowsAndCountsTheRest) {
  std::string text = std::string(255, 'n') + " b 5\n";
  for (int i = 0; i < 25; ++i) text += "a b never\n";
  const Replayed replayed({text});
  EXPECT_EQ(Describe(replayed.source().skipped), "bad_row=25");
  EXPECT_THAT(replayed.source().warning,
              AllOf(HasSubstr("line 11:"), Not(HasSubstr("line 12:")), HasSubstr("15 more")));
}

TEST(EdgeList, SaysWhatItHadToAssume) {
  const Cases cases{{"src,dst,wann\na,b,5\n", "no column is named time"},
                    {"src,dst,time,volume\na,b,5,9\n", "no column is named bytes"},
                    {"src,dst,dport\na,b,443\n", "count as TCP"},
                    {"Quelle Ziel\n::a ::b\n::b ::c\n", "names no src and dst column"}};
  for (const auto& [text, doubt] : cases) {
    EXPECT_THAT(Replayed({text}).source().warning, HasSubstr(doubt));
  }
}

TEST(EdgeList, IsRefusedWhenNoRowCanBeTrusted) {
  const Cases cases{{"src,dst,time\na,b,05/06/2024 09:00\n", "line 2: the date"},
                    {"src,dst,src\na,b,c\n", "twice"},
                    {"These are some notes about the outage.\n", "not a capture or an edge list"}};
  for (const auto& [text, cause] : cases) EXPECT_THAT(Replayed({text}).error, HasSubstr(cause));
  EXPECT_THAT(Replayed({"a b\n"}, {.filter = "tcp"}).error, HasSubstr("only to packets"));
}

TEST(EdgeList, IsSortedThroughAFileWhenMemoryIsShort) {
  std::string text;
  for (int i = 0; i < 5000; ++i) text += fmt::format("a b {0} {0}\n", 1 + (i * 1237 % 5000));
  for (const size_t sort_bytes : {KiB(4), KiB(200), MiB(8)}) {
    const Replayed replayed({text}, {.block_bytes = 64, .sort_bytes = sort_bytes});
    ASSERT_EQ(replayed.graph.rows.size(), 5000);
    EXPECT_EQ(replayed.source().late, 0);
    for (const auto& [tick, record] : replayed.graph.rows) {
      ASSERT_EQ(record.traffic.bytes, tick.time_since_epoch() / 1s);
    }
  }
}

}  // namespace
}  // namespace hostgraph
