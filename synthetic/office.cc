#include <algorithm>
#include <array>

#include "core/model/service.h"
#include "synthetic/scenarios.h"

namespace hostgraph::synthetic {
namespace {

using namespace std::chrono_literals;

constexpr Address Workstation(uint32_t number) { return Address::V4(0x0a010000 + number); }
constexpr Address Server(uint32_t number) { return Address::V4(0x0a020000 + number); }
constexpr Address Database(uint32_t number) { return Address::V4(0x0a030000 + number); }
constexpr Address Website(uint32_t number) { return Address::V4(0xc6336400 + number); }
constexpr Address V6(uint64_t network, uint64_t number) {
  return {.high = 0x20010db800000000 | network, .low = number};
}

constexpr Address kDns = Server(2);
constexpr Address kJumpHost = Server(5);
constexpr Address kFileServer = Server(10);
constexpr Address kIntranet = Server(20);
constexpr Address kBuildServer = Server(30);
constexpr Address kBackup = Server(40);
constexpr Address kMonitor = Server(50);
constexpr Address kCustomerDb = Database(10);
constexpr Address kIntranetDb = Database(11);
constexpr Address kLaptop = Workstation(23);
constexpr Address kIntruder = Address::V4(0xcb007142);

constexpr uint32_t kFullPacket = 1500;

struct Session {
  Duration start;
  Address client;
  Address server;
  Service service;
  uint32_t sent = 2000;
  uint32_t received = 6000;
  Duration length = 2s;
};

constexpr Service Tcp(uint16_t port) { return {protocol::kTcp, port}; }

class Scene {
 public:
  void Add(const Session& session) {
    Packet ask = FirstPacketOf(session);
    const bool is_tcp = ask.protocol == protocol::kTcp;
    if (is_tcp) {
      packets_.insert(packets_.end(), {ask, ReplyTo(ask), Later(ask, 0ms, Signal::kAck)});
      ask.signal = Signal::kData;
    }
    Transfer(ask, session.sent, session.length);
    Transfer(ReplyTo(ask), session.received, session.length);
    if (!is_tcp) return;
    const Packet fin = Later(ask, session.length, Signal::kFin);
    packets_.insert(packets_.end(), {fin, ReplyTo(fin)});
  }

  // A TCP call that carries no data.
  void AddAttempt(Duration start, Address client, Address server, uint16_t port, Outcome outcome) {
    const Packet syn = FirstPacketOf({start, client, server, Tcp(port)});
    packets_.push_back(syn);
    if (outcome == Outcome::kRefused) packets_.push_back(ReplyTo(Later(syn, 1ms, Signal::kReset)));
    if (outcome == Outcome::kUnanswered) packets_.push_back(Later(syn, 1s, Signal::kSyn));
    if (outcome == Outcome::kAnswered)
      packets_.insert(packets_.end(), {ReplyTo(syn), Later(syn, 1ms, Signal::kReset)});
  }

  void AddWorkday(uint32_t desk) {
    const Address host = Workstation(desk);
    for (Duration at = dice_.Within(2min); at < 59min; at += dice_.Within(4min)) {
      Add({at, host, kDns, Service(protocol::kUdp, 53), 70, 140, 10ms});
      const uint32_t site = 1 + dice_.Below(1 + dice_.Below(24));
      if (site % 8 == 0) {
        Add({at + 20ms, V6(1, desk), V6(0xffff, site), Tcp(443), 3000, dice_.Between(5000, 60000)});
      } else {
        Add({at + 20ms, host, Website(site), Tcp(443), 3000, dice_.Between(5000, 60000)});
      }
      if (dice_.OneIn(3)) Add({at + 5s, host, kIntranet, Tcp(443)});
      if (dice_.OneIn(5)) Add({at + 9s, host, kFileServer, Tcp(445), 9000, 120'000, 6s});
    }
  }

  void AddServerChores() {
    for (Duration at = 7s; at < 59min; at += 1min) {
      Add({at, kIntranet, kIntranetDb, Tcp(5432), 1500, 9000});
      for (const Address server : {kDns, kJumpHost, kFileServer, kIntranet, kBuildServer}) {
        Add({at + 20s, kMonitor, server, Service(protocol::kIcmp), 84, 84, 1ms});
      }
    }
    // A monitoring agent that was never installed, and a printer that is gone.
    for (Duration at = 40s; at < 59min; at += 5min) {
      AddAttempt(at, kMonitor, kBuildServer, 10050, Outcome::kRefused);
      AddAttempt(at + 30s, Workstation(17), Server(60), 9100, Outcome::kUnanswered);
    }
    // Both end before the intrusion. Only a search that ignores time leads through them.
    Add({3min, kJumpHost, kBackup, Tcp(22), 5000, 9000, 40s});
    Add({6min, Workstation(11), kJumpHost, Tcp(22), 8000, 30'000, 1min});
  }

  void AddIntrusion() {
    Add({14min, kLaptop, kIntruder, Tcp(443), 900, 400'000, 5s});
    AddScan(15min);
    AddAttempt(16min, kLaptop, kCustomerDb, 5432, Outcome::kUnanswered);
    Add({17min, kLaptop, kJumpHost, Tcp(22), 20'000, 45'000, 50s});
    Add({21min, kJumpHost, kBuildServer, Tcp(22), 15'000, 30'000, 40s});
    Add({24min, kBuildServer, kFileServer, Tcp(445), 6000, 300'000, 20s});
    Add({27min, kBuildServer, kCustomerDb, Tcp(5432), 4000, 24'000'000, 90s});
    Add({30min, kBuildServer, kIntruder, Tcp(443), 25'000'000, 60'000, 2min});
  }

  std::vector<Packet> Finish() && {
    std::ranges::stable_sort(packets_, {}, &Packet::time);
    return std::move(packets_);
  }

 private:
  Packet FirstPacketOf(const Session& session) {
    Packet packet{.time = kScenarioStart + session.start,
                  .src = session.client,
                  .dst = session.server,
                  .traffic = {.bytes = 60, .packets = 1},
                  .dst_port = session.service.port(),
                  .protocol = session.service.protocol(),
                  .signal = session.service.has_port() ? Signal::kData : Signal::kEchoRequest};
    const auto port = static_cast<uint16_t>(dice_.Between(32768, 60999));
    if (session.service.has_port()) packet.src_port = port;
    if (packet.protocol == protocol::kTcp) {
      packet.signal = Signal::kSyn;
      packet.sequence = ++calls_;
    }
    return packet;
  }

  static Packet Later(Packet packet, Duration delay, Signal signal) {
    packet.time += delay;
    packet.signal = signal;
    return packet;
  }

  // The laptop tries three ports on each address of the servers' network. Two are open to it.
  void AddScan(Duration at) {
    constexpr std::array kRunning{kDns,         kJumpHost, kFileServer, kIntranet,
                                  kBuildServer, kBackup,   kMonitor};
    for (uint32_t number = 1; number <= 60; ++number) {
      const Address server = Server(number);
      for (const int port : {22, 445, 3389}) {
        Outcome outcome =
            std::ranges::count(kRunning, server) > 0 ? Outcome::kRefused : Outcome::kUnanswered;
        if ((server == kJumpHost && port == 22) || (server == kFileServer && port == 445))
          outcome = Outcome::kAnswered;
        AddAttempt(at += 100ms, kLaptop, server, static_cast<uint16_t>(port), outcome);
      }
    }
  }

  void Transfer(Packet packet, uint32_t bytes, Duration length) {
    const uint32_t count = (bytes + kFullPacket - 1) / kFullPacket;
    packet.traffic.bytes = bytes / count;
    for (uint32_t i = 0; i < count; ++i) {
      packet.time += length / count;
      packets_.push_back(packet);
    }
  }

  Dice dice_{1};
  uint32_t calls_ = 0;
  std::vector<Packet> packets_;
};

}  // namespace

std::vector<Packet> Office() {
  Scene scene;
  for (uint32_t desk = 10; desk < 40; ++desk) scene.AddWorkday(desk);
  scene.AddServerChores();
  scene.AddIntrusion();
  return std::move(scene).Finish();
}

}  // namespace hostgraph::synthetic
