#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <string>
#include <vector>

#include "core/names/name_sink.h"

namespace hostgraph {

// Keeps each claim as a line: "192.0.2.1 dns a.example by 10.0.0.53 hearsay", "10.0.0.1
// 020000000001".
struct ClaimList final : NameSink {
  void Add(const NameClaim& claim) override {
    lines.push_back(fmt::format("{} {} {} by {}{}", claim.host.ToString(),
                                NamesOf(claim.source).at(static_cast<size_t>(claim.source)),
                                claim.name, claim.speaker.ToString(),
                                claim.is_hearsay ? " hearsay" : ""));
    times.push_back(claim.time);
  }
  void Add(const MacClaim& claim) override {
    lines.push_back(fmt::format("{} {:02x}", claim.host.ToString(), fmt::join(claim.mac, "")));
    times.push_back(claim.time);
  }

  void NoteUnfinished() override { lines.emplace_back("unfinished"); }

  std::string str() const { return fmt::to_string(fmt::join(lines, "\n")); }

  std::vector<std::string> lines;
  std::vector<Time> times;
};

}  // namespace hostgraph
