#pragma once

#include <fcntl.h>
#include <gtest/gtest.h>
#include <linux/if_packet.h>
#include <net/if.h>
#include <sched.h>
#include <sys/socket.h>

#include "daemon/system/descriptor.h"
#include "synthetic/frames.h"
#include "tests/e2e/running_daemon.h"
#include "tests/support/values.h"

namespace hostgraph {

// Each test has a network namespace of its own, and sends frames between loopback addresses over
// veth pairs inside it.
class Live : public testing::Test {
 protected:
  void SetUp() override {
    if (unshare(CLONE_NEWNET) != 0) GTEST_SKIP() << "making a network namespace needs root";
    Link({"set", "lo", "up"});
    AddPair("a");
  }

  void TearDown() override { setns(home_.get(), CLONE_NEWNET); }

  static void Link(Words words) {
    words.insert(words.begin(), {"ip", "link"});
    const Ending outcome = RunToEnd(words);
    ASSERT_EQ(outcome.status, 0) << outcome.output;
  }

  static void AddPair(const std::string& name) {
    Link({"add", name + "0", "type", "veth", "peer", "name", name + "1"});
    Link({"set", name + "1", "up"});
    Link({"set", name + "0", "up"});
  }

  static void SendFrames(const std::string& interface, const std::vector<std::string>& frames) {
    const Descriptor raw(socket(AF_PACKET, SOCK_RAW | SOCK_CLOEXEC, 0));
    sockaddr_ll link{};
    link.sll_family = AF_PACKET;
    link.sll_ifindex = static_cast<int>(if_nametoindex(interface.c_str()));
    for (const std::string& frame : frames) {
      ASSERT_GT(sendto(raw.get(), frame.data(), frame.size(), 0, reinterpret_cast<sockaddr*>(&link),
                       sizeof link),
                0);
    }
  }

  static void Send(const std::string& interface, int count, uint16_t port = 443,
                   size_t padding = 0) {
    Packet packet = Tcp(0s, Ip("127.0.0.2"), Ip("127.0.0.3"), 40, port);
    std::vector<std::string> frames;
    for (int i = 0; i < count; ++i) {
      packet.src_port = static_cast<uint16_t>(40'000 + (i % 100));
      frames.push_back(synthetic::EthernetFrame(packet) + std::string(padding, '\0'));
    }
    SendFrames(interface, frames);
  }

  static Words Command(Words more) {
    more.insert(more.begin(), {"run", "-i", "a0", "--filter", "tcp port 443", "--set",
                               "resolution=100ms", "--set", "lateness=200ms"});
    return more;
  }

  static bool Counts(const RunningDaemon& daemon, int packets) {
    return Eventually(
        [&] { return daemon.Field("/v1/edges/127.0.0.2/127.0.0.3", "/packets") == packets; });
  }

  static bool ReadinessBecomes(const RunningDaemon& daemon, int status) {
    return Eventually([&] { return daemon.Send("/readyz").status == status; });
  }

  Descriptor home_{open("/proc/thread-self/ns/net", O_RDONLY | O_CLOEXEC)};
};

}  // namespace hostgraph
