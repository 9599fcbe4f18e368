#include <gmock/gmock.h>

#include <string>

#include "daemon/inputs/logs/syntax/cell_times.h"
#include "tests/daemon/inputs/describe.h"
#include "tests/daemon/inputs/logs/log_rig.h"

namespace hostgraph {
namespace {

using testing::HasSubstr;
using DateOrder = Settings::EdgeList::DateOrder;

std::string ZeekJson(std::string_view uid, int start, int duration, int packets) {
  return fmt::format(
      R"({{"ts":{},"uid":"{}","id.orig_h":"10.0.0.1","id.orig_p":9,"id.resp_h":"10.0.0.2","id.resp_p":22,)"
      R"("proto":"tcp","duration":{},"conn_state":"SF","orig_pkts":{},"orig_ip_bytes":{}}})"
      "\n",
      1714986000 + start, uid, duration, packets, packets * 100);
}

TEST(LogReading, ALongRowIsSpreadWithoutBeingLate) {
  const Replayed replayed({ZeekJson("b", 600, 0, 1) + ZeekJson("a", 0, 3000, 1000)});
  EXPECT_EQ(Summarise(replayed), "1>2 tcp/22 call answered 100100/1001 x2 0-3000");
  EXPECT_GE(replayed.graph.rows.size(), 300);
  EXPECT_EQ(replayed.source().late, 0);
  EXPECT_TRUE(replayed.gaps.empty());
  EXPECT_EQ(Summarise(Replayed(
                {"src,dst,time,duration,bytes\n10.0.0.1,10.0.0.2,1714986000,3000,900000"})),
            "1>2 ip/0 call unknown 900000/1 x1 0-3000");
}

TEST(LogReading, AFlowWhoseSharesLieFarApartIsOneConnection) {
  const Replayed replayed(
      {"firstSeen,duration,proto,srcAddr,srcPort,dstAddr,dstPort,packets,bytes\n"
       "1714986000,1800,17,10.0.0.1,40000,10.0.0.2,50000,3,300\n1714986001,1800,17,10.0.0.2,50000,"
       "10.0.0.1,40000,4,400\n"});
  EXPECT_EQ(Summarise(replayed),
            "1>2 udp/50000 call answered 300/3 x1 0-1800\n2>1 udp/50000 back 400/4 x0 1-1801");
}

TEST(LogReading, TooManyLongRowsAtOnceAreKeptAndMarked) {
  std::string log;
  for (int i = 0; i < 200; ++i) log += ZeekJson(std::to_string(i), 0, 100, 10);
  const Replayed replayed({log}, {.sort_bytes = KiB(16)});
  EXPECT_EQ(Summarise(replayed), "1>2 tcp/22 call answered 200000/2000 x200 0-100");
  EXPECT_THAT(replayed.source().warning, HasSubstr("memory_limit"));
  EXPECT_EQ(replayed.gaps.ReasonFor({}), Shortfall::kMoved);
}

TEST(LogReading, RunningTotalsCountOnceAcrossFilesInAnyOrder) {
  const std::string open = ZeekJson("a", 0, 100, 10) + ZeekJson("a", 0, 200, 20);
  const std::string closed = ZeekJson("a", 0, 300, 30);
  for (const auto& files : {std::vector{open, closed}, std::vector{closed, open}})
    EXPECT_EQ(Summarise(Replayed(files)), "1>2 tcp/22 call answered 3000/30 x1 0-300");
}

TEST(LogReading, RowsThatALogSaysItLostAreAGap) {
  const Replayed replayed({"2 1 eni-1 - - - - - - - 1714986060 1714986120 - SKIPDATA\n"});
  EXPECT_EQ(Describe(replayed.source().skipped), "no_traffic=1");
  EXPECT_EQ(replayed.gaps.ReasonFor({At(90s), At(91s)}), Shortfall::kDropped);
  EXPECT_EQ(replayed.gaps.ReasonFor({At(0s), At(60s)}), std::nullopt);
}

TEST(LogReading, AnyRowOrTheSettingSettlesTheDates) {
  std::string table = "src,dst,time\n";
  for (int i = 0; i < 2000; ++i) table += "10.0.0.1,10.0.0.2,05/06/2024 09:00Z\n";
  for (const size_t scratch_bytes : {KiB(16), MiB(16)}) {
    const ReadOptions options{.scratch_bytes = scratch_bytes};
    EXPECT_EQ(Summarise(Replayed({table + "10.0.0.1,10.0.0.2,05/13/2024 09:00Z\n"}, options)),
              "1>2 ip/0 call unknown 2001/2001 x2 0-604800");
    EXPECT_THAT(Replayed({table}, options).error, HasSubstr("edge_list.date_order"));
  }
  EXPECT_EQ(Summarise(Replayed({table}, {.edge_list = {.date_order = DateOrder::kDayFirst}})),
            "1>2 ip/0 call unknown 2000/2000 x1 2592000-2592000");
}

TEST(LogReading, ATimeWithoutAYearIsNotInTheFutureAndGoesOnPastDecember) {
  const auto date = [](CellTimes& times, std::string_view text) {
    return FormatTime(Must(times.Parse(text)).time).substr(0, 10);
  };
  CellTimes recent({}, {}, At(0s));
  EXPECT_EQ(date(recent, "May  6 23:00:00"), "2024-05-06");
  EXPECT_EQ(date(recent, "Dec 31 23:00:00"), "2023-12-31");
  CellTimes given({}, 2019, At(0s));
  EXPECT_EQ(date(given, "Dec 31 23:00:00"), "2019-12-31");
  EXPECT_EQ(date(given, "Jan  1 01:00:00"), "2020-01-01");
  EXPECT_EQ(date(given, "Dec 31 23:59:59"), "2019-12-31");
}

TEST(LogReading, ColumnsComeFromTheSettings) {
  const ReadOptions options{
      .edge_list = {.columns = {"time", "-", "dst", "src", "duration", "packets"}}};
  for (const std::string header : {"", "Zeit;Notiz;Ziel;Quelle;Dauer;Pakete\n"}) {
    const Replayed replayed({header + "1714986000;x;10.0.0.2;10.0.0.1;9,5;4;more\n"}, options);
    EXPECT_EQ(Summarise(replayed), "1>2 ip/0 call unknown 1/4 x1 0-9");
    EXPECT_EQ(replayed.source().warning, "");
  }
  EXPECT_THAT(Replayed({"a,b\n"}, {.edge_list = {.columns = {"src", "-"}}}).error,
              HasSubstr("edge_list.columns"));
}

TEST(LogReading, ATableThatOnlyBorrowsAFormatsNamesIsAnEdgeList) {
  for (const char* header :
       {"ts,orig_h,resp_h,bytes,proto,dport",
        "first_seen,src_addr,dst_addr,bytes,protocol,dst_port",
        "time,ip_src,ip_dst,ip_len,proto,dport", "stime,sip,dip,size,proto,dport",
        "ts,sa,da,size,pr,dport", "timestamp,source,destination,length,protocol,port,info",
        "time,srcaddr,dstaddr,bytes,protocol,dstport,tcp_flags"}) {
    const Replayed replayed({fmt::format("{}\n1714986000,10.0.0.1,10.0.0.2,500,udp,53\n", header)});
    EXPECT_EQ(Summarise(replayed), "1>2 udp/53 call unknown 500/1 x1 0-0") << header;
  }
  EXPECT_EQ(Summarise(Replayed(
                {"time,src,dst,bytes,bytes_sent,end\n1714986000,10.0.0.1,10.0.0.2,900,500,yes\n"})),
            "1>2 ip/0 call unknown 500/1 x1 0-0");
}

TEST(LogReading, AFirewallsLineIsReadWhateverStandsInFront) {
  const std::string packet =
      "IN=eth0 OUT= SRC=10.0.0.1 DST=10.0.0.2 LEN=60 PROTO=TCP SPT=9 DPT=22 SYN";
  for (const auto& [line, outcome] : std::vector<std::pair<std::string, std::string>>{
           {"<4>1 2024-05-06T09:00:00Z droplet kernel - - - [UFW ALLOW] " + packet, "unknown 60/1"},
           {"[Mon May  6 09:00:00 2024] DROP " + packet, "refused 60/1"},
           {"2024-05-06T09:00:00Z h kernel: message repeated 5 times: [ DROP " + packet + " ]",
            "refused 300/5"},
           {R"({"__REALTIME_TIMESTAMP":"1714986000000000","MESSAGE":"DROP )" + packet + "\"}",
            "refused 60/1"}}) {
    EXPECT_EQ(Summarise(Replayed({line})), fmt::format("1>2 tcp/22 call {} x1 0-0", outcome))
        << line;
  }
}

TEST(LogReading, ADamagedLineAmongKnownOnesIsABadRow) {
  const std::string row =
      "2 1 eni-1 10.0.0.1 10.0.0.2 40000 22 6 20 4000 1714986000 1714986010 ACCEPT OK\n";
  EXPECT_EQ(Describe(Replayed({row + row.substr(0, 40)}).source().skipped), "bad_row=1");
}

TEST(LogReading, TsharksWholeLayersAreRead) {
  const Replayed replayed({R"([{"_source": {"layers": {
    "frame": {"frame.time_epoch": "1714986003.5", "frame.len": "74"},
    "ip": {"ip.len": "60", "ip.proto": "6", "ip.src": "10.0.0.1", "ip.dst": "10.0.0.2"},
    "tcp": {"tcp.srcport": "40000", "tcp.dstport": "22", "tcp.flags": "0x0002"}}}}])"});
  EXPECT_EQ(Summarise(replayed), "1>2 tcp/22 call unanswered 60/1 x1 3-3");
}

TEST(LogReading, JsonOfNoKnownKindIsRefused) {
  for (const char* json : {"{\n  \"name\": \"a b\",\n  \"items\": [\n    1,\n    2\n  ]\n}\n",
                           "{\"a\":1}\n{\"a\":2}\n", "[1, 2]", "[\"a\", \"b\"]", "{}"})
    EXPECT_THAT(Replayed({json}).error, HasSubstr("it is JSON, but of no log")) << json;
}

TEST(LogReading, JsonBeyondItsLimitsIsRefusedAndACutLineCostsOnlyItself) {
  EXPECT_THAT(Replayed({"{\"a\":" + std::string(100, '[') + std::string(100, ']') + "}"}).error,
              HasSubstr("nested more than 32 deep"));
  EXPECT_THAT(Replayed({"{\"a\":\"" + std::string(MiB(1), 'x')}, {.scratch_bytes = MiB(1)}).error,
              HasSubstr("longer than 128 KiB"));
  for (const size_t cut : {16, 22}) {
    const Replayed replayed({ZeekJson("a", 0, 0, 1).substr(0, cut) + "\n" + ZeekJson("b", 1, 0, 1) +
                             ZeekJson("c", 2, 0, 1)});
    EXPECT_EQ(Summarise(replayed), "1>2 tcp/22 call answered 200/2 x2 1-2");
    EXPECT_THAT(replayed.source().warning, HasSubstr("line 1: it is not valid JSON"));
  }
}

}  // namespace
}  // namespace hostgraph
