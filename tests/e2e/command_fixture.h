#pragma once

#include <gmock/gmock.h>

#include <string>

#include "synthetic/frames.h"
#include "tests/e2e/running_daemon.h"
#include "tests/support/values.h"

namespace hostgraph {

inline Ending Hostgraph(Words words, const Words& more = {}) {
  words.insert(words.begin(), kProgram);
  words.insert(words.end(), more.begin(), more.end());
  return RunToEnd(words);
}

// In the script, $0 is the program.
inline std::string Shell(const std::string& script) {
  return RunToEnd({"bash", "-c", script, kProgram}).output;
}

inline void ExpectEnding(const Ending& ending, int status, const std::string& words) {
  EXPECT_EQ(ending.status, status) << ending.output;
  EXPECT_THAT(ending.output, testing::HasSubstr(words));
}

inline Packet WithSignal(Packet packet, Signal signal) {
  packet.signal = signal;
  return packet;
}

// Runs commands on one capture.
class CommandFixture : public testing::Test {
 protected:
  explicit CommandFixture(const std::vector<Packet>& packets)
      : capture_(scratch_.Write("a.pcap", synthetic::Pcap(packets))) {}

  Ending Read(const Words& words) const { return Hostgraph(words, {"-r", capture_}); }

  Scratch scratch_;
  std::string capture_;
};

}  // namespace hostgraph
