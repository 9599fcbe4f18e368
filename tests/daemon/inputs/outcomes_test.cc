#include <gmock/gmock.h>

#include "daemon/inputs/flows/flow_decoder.h"
#include "daemon/inputs/frames/link.h"
#include "synthetic/frames.h"
#include "tests/daemon/inputs/replay_rig.h"
#include "tests/support/flow_exports.h"
#include "tests/support/sealed.h"

namespace hostgraph {
namespace {

using flow_exports::Record;

// From Host(1)'s port 53 to Host(2)'s port 445, where the ports would mislead, or the other way.
Record TcpFlow(bool is_reply, uint64_t flags, uint64_t packets, uint64_t start_ms,
               Record more = {}) {
  const uint64_t start = (flow_exports::kSentSeconds * 1000) - 9000 + start_ms;
  more.insert(more.end(), {{8, 4, 0x0a000001U + (is_reply ? 1 : 0)},
                           {12, 4, 0x0a000002U - (is_reply ? 1 : 0)},
                           {4, 1, 6},
                           {7, 2, is_reply ? 445U : 53U},
                           {11, 2, is_reply ? 53U : 445U},
                           {1, 4, 40 * packets},
                           {2, 4, packets},
                           {6, 1, flags},
                           {152, 8, start},
                           {153, 8, start + 100}});
  return more;
}

std::string CallsOfFlows(const std::vector<Record>& records) {
  FlowDecoder decoder({}, 1);
  PacketBatch batch;
  for (const Record& record : records) {
    const std::string message = flow_exports::Described(10, record);
    const std::vector<uint8_t> bytes(message.begin(), message.end());
    decoder.Decode({.address = Host(99), .port = 5000}, At(0s), Frame(bytes, 0), batch);
  }
  return CallsAmong(RecordsOf(batch.packets, {.lateness = 1min}));
}

std::string CallsOfFile(const std::string& content) {
  std::vector<TickRecord> records;
  for (const auto& row : Replayed({content}).graph.rows) records.push_back(row.record);
  return CallsAmong(records);
}

TEST(Outcomes, OfFlowsComeFromFlagsAndTheOppositeRecord) {
  EXPECT_EQ(CallsOfFlows({TcpFlow(false, 0x02, 3, 0)}), "1>2 tcp/445 unanswered x1");
  EXPECT_EQ(CallsOfFlows({TcpFlow(true, 0x14, 1, 1), TcpFlow(false, 0x02, 1, 0)}),
            "1>2 tcp/445 refused x1");
  EXPECT_EQ(CallsOfFlows({TcpFlow(false, 0x06, 2, 0), TcpFlow(true, 0x12, 1, 1)}),
            "1>2 tcp/445 answered x1");
  EXPECT_EQ(CallsOfFlows({TcpFlow(true, 0x1b, 9, 1), TcpFlow(false, 0x1b, 9, 0)}),
            "1>2 tcp/445 answered x1");
  EXPECT_EQ(CallsOfFlows({TcpFlow(false, 0x1a, 9, 0), TcpFlow(true, 0x1a, 9, 1),
                          TcpFlow(false, 0x19, 9, 5000)}),
            "1>2 tcp/445 answered x1")
      << "reported in two parts";
  EXPECT_EQ(CallsOfFlows({TcpFlow(false, 0x1b, 9, 0), TcpFlow(true, 0x1b, 9, 1),
                          TcpFlow(false, 0x1b, 9, 5000), TcpFlow(true, 0x1b, 9, 5001)}),
            "1>2 tcp/445 answered x2");
  EXPECT_EQ(CallsOfFlows({TcpFlow(false, 0x02, 1, 0,
                                  {{1, 4, 40, 29305}, {2, 4, 1, 29305}, {6, 1, 0x14, 29305}})}),
            "1>2 tcp/445 refused x1");
  EXPECT_EQ(CallsOfFlows({TcpFlow(true, 0, 2, 0)}), "2>1 tcp/53 unknown x1") << "no flags";
  EXPECT_EQ(CallsOfFlows({TcpFlow(false, 0x02, 1, 0, {{34, 4, 100}})}), "1>2 tcp/445 unknown x1")
      << "sampled";
}

TEST(Outcomes, WhatAFirewallOrRouterStoppedIsRefused) {
  EXPECT_EQ(CallsOfFlows({TcpFlow(false, 0x18, 1, 0, {{233, 1, 3}})}), "1>2 tcp/445 refused x1");
  EXPECT_EQ(CallsOfFlows({flow_exports::Conversation({{233, 1, 3}})}), "1>2 tcp/443 refused x1")
      << "without counters";
  EXPECT_EQ(CallsOfFlows({TcpFlow(false, 0x02, 1, 0, {{89, 4, 129}})}), "1>2 tcp/445 refused x1");
  for (const uint64_t status : {64, 195})
    EXPECT_EQ(CallsOfFlows({TcpFlow(false, 0x02, 1, 0, {{89, 1, status}})}),
              "1>2 tcp/445 unanswered x1");
}

TEST(Outcomes, ADenialHoldsForASampleAndTurnsNoConnectionRound) {
  EXPECT_EQ(CallsOfFlows({TcpFlow(false, 0x02, 1, 0, {{233, 1, 3}, {34, 4, 100}})}),
            "1>2 tcp/445 refused x1");
  const Record late_fin = TcpFlow(true, 0x11, 1, 2000, {{233, 1, 3}});
  EXPECT_EQ(CallsOfFlows({TcpFlow(false, 0x1b, 9, 0), TcpFlow(true, 0x1b, 9, 1), late_fin}),
            "1>2 tcp/445 answered x1");
}

TEST(Outcomes, AFlowIsJudgedOnlyByWhatItStates) {
  EXPECT_EQ(CallsOfFlows({flow_exports::Conversation({{1, 4, 180}})}), "1>2 tcp/443 unknown x1")
      << "maybe three SYNs";
  EXPECT_EQ(CallsOfFlows({TcpFlow(false, 0x02, 1, 0, {{48, 1, 3}})}), "1>2 tcp/445 unknown x1")
      << "sampled at an unknown rate";
  EXPECT_EQ(CallsOfFlows({TcpFlow(false, 0x1b, 9, 0, {{239, 1, 1}})}), "1>2 tcp/445 answered x1");
}

TEST(Outcomes, SctpHasAHandshakeToo) {
  const auto chunk = [](bool is_reply, uint8_t type) {
    Packet packet = Tcp(0s, Host(1), Host(2), 40, 50000);
    packet.protocol = protocol::kSctp;
    std::string frame = synthetic::EthernetFrame(is_reply ? ReplyTo(packet) : packet);
    frame.at(14 + 20 + 12) = static_cast<char>(type);
    return synthetic::PcapRecord(At(0s), frame, frame.size());
  };
  const std::string init = synthetic::PcapHeader() + chunk(false, 1);
  EXPECT_EQ(CallsOfFile(init + chunk(true, 2)), "1>2 sctp/50000 answered x1");
  EXPECT_EQ(CallsOfFile(init + chunk(true, 6)), "1>2 sctp/50000 refused x1");
}

TEST(Outcomes, AnIcmpUnreachableRefusesWhatItQuotesAndCountsOnce) {
  Packet datagram = Tcp(0s, Host(1), Host(2), 100, 161);
  datagram.protocol = protocol::kUdp;
  const auto capture = [&](uint8_t type, uint8_t code, Address told) {
    const Packet error{.time = {},
                       .src = Host(9),
                       .dst = told,
                       .traffic = Weight(56),
                       .protocol = protocol::kIcmp};
    const std::string frame = synthetic::EthernetFrame(error).substr(0, 34) +
                              synthetic::Bytes().U8(type).U8(code).Zeros(6).str() +
                              synthetic::IpHeaders(datagram).substr(0, 28);
    return synthetic::Pcap({&datagram, 1}) + synthetic::PcapRecord(At(1ms), frame, frame.size());
  };
  EXPECT_EQ(CallsOfFile(capture(3, 3, Host(1))), "1>2 udp/161 refused x1");
  EXPECT_EQ(Replayed({capture(3, 3, Host(1))}).source().traffic, Weight(156, 2));
  for (const std::string& other :
       {capture(3, 4, Host(1)), capture(11, 0, Host(1)), capture(3, 3, Host(7))}) {
    EXPECT_EQ(CallsOfFile(other), "1>2 udp/161 unanswered x1");
  }
}

TEST(Outcomes, OfZeeksRowsComeFromTheirState) {
  const auto calls = [](const std::string& rows) {
    return CallsOfFile(
        "id.orig_h,id.orig_p,id.resp_h,id.resp_p,orig_ip_bytes,proto,conn_state,history,resp_ip_"
        "bytes\n" +
        rows);
  };
  const std::string ends = "10.0.0.1,53,10.0.0.2,445,60,";
  for (const auto& [state, outcome] :
       std::vector<std::pair<std::string, std::string>>{{"SF,ShADadFf", "answered"},
                                                        {"S0,S", "unanswered"},
                                                        {"REJ,Sr", "refused"},
                                                        {"SH,SADF", "answered"},
                                                        {"RSTOS0,SR", "unanswered"},
                                                        {"RSTR,Ar", "refused"},
                                                        {"OTH,D", "answered"},
                                                        {"OTH,A", "unanswered"},
                                                        {"OTH,C", "unknown"},
                                                        {"REJ,-", "refused"},
                                                        {"S1,-", "answered"},
                                                        {"-,-", "unknown"}}) {
    EXPECT_EQ(calls(fmt::format("{}tcp,{},0\n", ends, state)), "1>2 tcp/445 " + outcome + " x1")
        << state;
  }
  EXPECT_EQ(calls(fmt::format("{0}udp,S0,D,0\n{0}udp,S0,D,0\n{0}udp,SF,Dd,90\n", ends)),
            "1>2 udp/445 answered x1, 1>2 udp/445 unanswered x2");
  EXPECT_EQ(calls(ends + "tcp,RSTO,^hR,44\n"), "") << "backscatter";
  EXPECT_EQ(calls(ends + "tcp,OTH,H,0\n"), "") << "backscatter";
}

TEST(Outcomes, OfRowsWithoutStateAreUnknown) {
  EXPECT_EQ(
      CallsOfFile(
          "10.0.0.1 10.0.0.2 0\n10.0.0.2 10.0.0.1 1\n10.0.0.1 10.0.0.2 2\n10.0.0.1 10.0.0.2 90\n"),
      "1>2 ip/0 unknown x2, 2>1 ip/0 unknown x1");
  EXPECT_EQ(CallsOfFile("src,dst,src_port,dst_port,protocol\n10.0.0.1,10.0.0.2,871,2049,tcp\n10.0."
                        "0.2,10.0.0.1,2049,871,tcp\n"),
            "1>2 tcp/2049 unknown x1");
}

}  // namespace
}  // namespace hostgraph
