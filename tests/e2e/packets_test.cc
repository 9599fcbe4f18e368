#include <gmock/gmock.h>

#include <filesystem>

#include "tests/e2e/command_fixture.h"
#include "tests/support/folder_content.h"

namespace hostgraph {
namespace {

using synthetic::Pcap;
using testing::HasSubstr;

Packet Between(Packet packet, uint16_t src_port, uint16_t dst_port) {
  packet.src_port = src_port;
  packet.dst_port = dst_port;
  return packet;
}

class Packets : public CommandFixture {
 protected:
  Packets() : CommandFixture({}) {}

  void Capture(const std::vector<Packet>& packets) {
    capture_ = scratch_.Write("a.pcap", Pcap(packets));
  }

  // The records of the file that the command writes, without its header.
  std::string Extract(Words words) {
    words.insert(words.begin(), "packets");
    words.insert(words.end(), {"-o", output_});
    const Ending ending = Read(words);
    EXPECT_EQ(ending.status, 0) << ending.output;
    said_ = ending.output;
    return ReadFile(output_).substr(synthetic::PcapHeader().size());
  }

  static std::string Records(const std::vector<Packet>& packets,
                             const synthetic::PcapFormat& format = {}) {
    return Pcap(packets, format).substr(synthetic::PcapHeader().size());
  }

  std::string output_ = scratch_.Path("out.pcap");
  std::string said_;
};

TEST_F(Packets, OfAHostOrAPairAreWrittenUnchanged) {
  const Packet call = Tcp(1500ms, Host(1), Host(2), 1500, 22);
  const Packet reply = ReplyTo(Tcp(2s, Host(1), Host(2), 100, 22));
  const Packet other = Tcp(3s, Host(3), Host(1));
  Capture({call, reply, other, Tcp(4s, Host(3), Host(2))});
  EXPECT_EQ(Extract({"10.0.0.1"}), Records({call, reply, other}));
  EXPECT_THAT(said_, HasSubstr("wrote 3 packets"));
  EXPECT_EQ(Extract({"10.0.0.2", "10.0.0.1"}), Records({call, reply}));
  EXPECT_EQ(Extract({"--server", "10.0.0.1"}), Records({other}));
  EXPECT_EQ(Extract({"10.0.0.1", "--filter", "src port 22"}), Records({reply}));
  EXPECT_EQ(Extract({"10.0.0.1", "--from", "09:00:01.9", "--to", "-1s"}), Records({call, reply}));
  EXPECT_EQ(Extract({"10.0.0.9"}), "");
  EXPECT_THAT(said_, HasSubstr("no packet matches"));
}

TEST_F(Packets, HaveTheServiceAndOutcomeThatTheGraphGivesThem) {
  const Packet from_port_22 =
      WithSignal(Between(Tcp(0s, Host(1), Host(2)), 22, 50000), Signal::kSyn);
  const Packet accepted = ReplyTo(from_port_22);
  const Packet later = Between(Tcp(100s, Host(1), Host(2)), 22, 50000);
  const Packet login = Tcp(101s, Host(1), Host(2), 100, 22);
  const Packet attempt = WithSignal(Tcp(102s, Host(1), Host(2), 60, 23), Signal::kSyn);
  const Packet refusal = WithSignal(ReplyTo(Tcp(103s, Host(1), Host(2), 60, 23)), Signal::kReset);
  Capture({from_port_22, accepted, later, login, attempt, refusal});
  EXPECT_EQ(Extract({"10.0.0.1", "--service", "ssh"}), Records({login}));
  EXPECT_EQ(Extract({"10.0.0.1", "--service", "50000", "--from", "09:01"}), Records({later}));
  EXPECT_EQ(Extract({"10.0.0.1", "--outcome", "refused"}), Records({attempt, refusal}));
  EXPECT_EQ(Extract({"10.0.0.1", "--connected"}), Records({from_port_22, accepted, later, login}));
}

TEST_F(Packets, AreFoundBehindVlansAndWithDecapsulateInTunnels) {
  const Packet packet = Tcp(0s, Host(1), Host(2), 40);
  const std::string ip = synthetic::IpHeaders(packet);
  const std::string tagged = synthetic::PcapRecord(
      packet.time,
      synthetic::EthernetHeader(0x8100) + synthetic::Bytes().U16(7).U16(0x0800).Add(ip).str(), 58);
  Packet outer = Tcp(0s, Host(8), Host(9), 60);
  outer.protocol = 4;  // IP in IP.
  const std::string tunnelled = synthetic::PcapRecord(
      packet.time,
      synthetic::EthernetHeader(0x0800) + synthetic::IpHeaders(outer).substr(0, 20) + ip, 74);
  capture_ = scratch_.Write("a.pcap", synthetic::PcapHeader() + tagged + tunnelled);
  EXPECT_EQ(Extract({"10.0.0.1"}), tagged);
  EXPECT_EQ(Extract({"10.0.0.1", "--set", "decapsulate=true"}), tagged + tunnelled);
}

TEST_F(Packets, BringTheLaterFragmentsOfTheirDatagram) {
  const auto fragment = [](Duration at, uint16_t port, char id, bool is_first) {
    Packet packet = Tcp(at, Host(1), Host(2), 100, port);
    packet.protocol = protocol::kUdp;
    std::string frame = synthetic::EthernetFrame(packet);
    frame.replace(synthetic::kEthernetHeaderBytes + 4, 4,
                  {'\0', id, is_first ? '\x20' : '\0', is_first ? '\0' : '\x0a'});
    return synthetic::PcapRecord(packet.time, frame, 114);
  };
  const std::string wanted =
      fragment(0ms, 53, 1, false) + fragment(1ms, 53, 1, true) + fragment(2ms, 53, 1, false);
  capture_ =
      scratch_.Write("a.pcap", synthetic::PcapHeader() + wanted + fragment(3ms, 123, 2, true) +
                                   fragment(4ms, 123, 2, false) + fragment(9s, 123, 1, true) +
                                   fragment(9001ms, 123, 1, false));
  EXPECT_EQ(Extract({"10.0.0.1", "--service", "dns"}), wanted);
  EXPECT_THAT(said_, HasSubstr("without a port: 2"));
}

TEST_F(Packets, OfATraceAreThoseOfItsHops) {
  const Packet too_early = Tcp(0s, Host(2), Host(3));
  const Packet first = Tcp(5s, Host(1), Host(2), 100, 22);
  const Packet reply = ReplyTo(Tcp(6s, Host(1), Host(2), 100, 22));
  const Packet second = Tcp(7s, Host(2), Host(3));
  const Packet attempt = WithSignal(Tcp(8s, Host(2), Host(3), 60, 23), Signal::kSyn);
  const Packet aside = Tcp(9s, Host(2), Host(4));
  Capture({too_early, first, reply, second, attempt, aside, Tcp(10s, Host(5), Host(2))});
  EXPECT_EQ(Extract({"--trace", "10.0.0.1", "10.0.0.3"}), Records({first, reply, second}));
  EXPECT_EQ(Extract({"--trace", "10.0.0.1"}), Records({first, reply, second, aside}));
  EXPECT_EQ(Extract({"--trace", "10.0.0.1", "--max-hops", "1"}), Records({first, reply}));
  EXPECT_EQ(Extract({"--trace", "10.0.0.4", "--direction", "in"}), Records({first, reply, aside}));
  EXPECT_EQ(Extract({"--reach", "10.0.0.1", "10.0.0.3"}),
            Records({too_early, first, reply, second, attempt}));
  EXPECT_EQ(Extract({"--trace", "10.0.0.3", "10.0.0.1"}), "");
  EXPECT_THAT(said_, HasSubstr("there is no such path"));
}

TEST_F(Packets, AreMergedByTimeFromAFolderWithTheirExactStamps) {
  const synthetic::PcapFormat exact{.nanoseconds = true};
  const std::vector all{Tcp(1s, Host(1), Host(2)), Tcp(2s + 7ns, Host(1), Host(3)),
                        Tcp(90s, Host(1), Host(4))};
  std::filesystem::create_directory(scratch_.Path("day"));
  scratch_.Write("day/a.pcap", Pcap(std::vector{all[2], all[0]}));
  scratch_.Write("day/flows.csv", "src,dst\n10.0.0.1,10.0.0.2\n");
  ASSERT_EQ(
      RunToEnd({"gzip", scratch_.Write("day/b.pcap", Pcap(std::vector{all[1]}, exact))}).status, 0);
  capture_ = scratch_.Path("day");
  EXPECT_EQ(Extract({"10.0.0.1"}), Records(all, exact));
  EXPECT_THAT(said_, HasSubstr("flows.csv: it is a log"));
}

TEST_F(Packets, OfSeveralLinkTypesMakeAPcapng) {
  const synthetic::PcapFormat raw{.link_type = 101};
  const Packet bare = Tcp(1s, Host(1), Host(3), 40);
  const std::string second = scratch_.Write(
      "raw.pcap", synthetic::PcapHeader(raw) +
                      synthetic::PcapRecord(bare.time, synthetic::IpHeaders(bare), 40, raw));
  Capture({Tcp(0s, Host(1), Host(2)), Tcp(2s, Host(1), Host(2))});
  Extract({"10.0.0.1", "-r", second});
  EXPECT_THAT(said_, HasSubstr("as pcapng"));
  EXPECT_EQ(Hostgraph({"export", "-r", output_}).output, Read({"export", "-r", second}).output);

  if (Shell("command -v tshark").empty()) GTEST_SKIP() << "tshark is not installed";
  EXPECT_EQ(Shell(fmt::format("tshark -r '{}' -T fields -e frame.time_epoch -e ip.dst 2>/dev/null",
                              output_)),
            "1714986000.000000000\t10.0.0.2\n1714986001.000000000\t10.0.0.3\n1714986002."
            "000000000\t10.0.0.2\n");
}

TEST_F(Packets, AreRefusedWithTheReasonAndNothingIsLost) {
  std::filesystem::create_directory(scratch_.Path("day"));
  capture_ = scratch_.Write("day/a.pcap", Pcap(std::vector{Tcp(0s, Host(1), Host(2))}));
  const std::string log = scratch_.Write("flows.csv", "src,dst\n10.0.0.1,10.0.0.2\n");
  scratch_.Write("out.pcap", "kept");
  const auto before = FolderContent(scratch_.Path(""));
  const auto run = [&](Words words) {
    words.insert(words.begin(), "packets");
    return Hostgraph(words, {"-o", output_});
  };
  ExpectEnding(run({"10.0.0.1"}), 2, "give the captures with -r");
  ExpectEnding(run({"-r", capture_}), 2, "whose packets?");
  ExpectEnding(run({"10.0.0.1", "-r", log}), 1, "logs hold no packets");
  ExpectEnding(run({"10.0.0.1", "-r", capture_, "-r", scratch_.Path("none")}), 1, "cannot read");
  ExpectEnding(run({"10.0.0.1", "-r", capture_, "--service", "shh"}), 2, "service: ");
  ExpectEnding(run({"10.0.0", "-r", capture_}), 2, "'10.0.0'");
  ExpectEnding(Read({"packets", "10.0.0.1", "-o", capture_}), 2, "is the same file as");
  ExpectEnding(Hostgraph({"packets", "10.0.0.1", "-r", scratch_.Path("day"), "-o", capture_}), 2,
               "is the same file as");
  ExpectEnding(Read({"packets", "10.0.0.1", "-o", "/dev/full"}), 1, "No space left");
  // Opening this makes a new terminal, which nobody else has.
  ExpectEnding(Read({"packets", "10.0.0.1", "-o", "/dev/ptmx"}), 2, "not for a terminal");
  EXPECT_TRUE(FolderContent(scratch_.Path("")) == before);
}

}  // namespace
}  // namespace hostgraph
