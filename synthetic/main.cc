#include <iostream>
#include <optional>
#include <string_view>

#include "core/model/text.h"
#include "synthetic/frames.h"
#include "synthetic/named_hosts.h"
#include "synthetic/scenarios.h"
#include "synthetic/week.h"

namespace hostgraph::synthetic {
namespace {

std::optional<std::vector<Packet>> Make(std::span<char*> words) {
  const std::string_view shape = words.empty() ? "" : words[0];
  if (shape == "office" && words.size() == 1) return Office();
  const auto packets = words.size() == 2 ? ParseDecimal(words[1]) : std::nullopt;
  if (!packets) return std::nullopt;
  if (shape == "backbone" || shape == "loopback") return Backbone(*packets, 1, shape == "loopback");
  if (shape == "flood") return Flood(*packets);
  return std::nullopt;
}

// One file after another, which reads as one, so that no more than a minute is held.
void WriteChurn(std::ostream& out, uint64_t minutes) {
  for (uint32_t minute = 0; minute < minutes; ++minute) WritePcap(out, Churn(150'000, minute));
}

// For the shapes that are written as they are made. Returns whether it was one of those.
bool Stream(std::span<char*> words) {
  const auto count = words.size() == 2 ? ParseDecimal(words[1]) : std::nullopt;
  if (!count) return false;
  const std::string_view shape = words[0];
  if (shape == "churn") {
    WriteChurn(std::cout, *count);
  } else if (shape == "week") {
    WriteWeekPcap(std::cout, *count);
  } else if (shape == "week-records") {
    WriteWeekRecords(std::cout, *count);
  } else {
    return false;
  }
  return true;
}

}  // namespace
}  // namespace hostgraph::synthetic

int main(int argc, char** argv) {
  std::ios::sync_with_stdio(false);
  const auto words = std::span(argv, argc).subspan(1);
  if (hostgraph::synthetic::Stream(words)) return std::cout.flush() ? 0 : 1;
  if (words.size() == 1 && words[0] == std::string_view("named"))
    return (std::cout << hostgraph::synthetic::NamedHostsPcap()).flush() ? 0 : 1;
  const auto packets = hostgraph::synthetic::Make(words);
  if (!packets) {
    std::cerr << "usage: make-capture office|named > FILE\n"
                 "       make-capture backbone|loopback|flood PACKETS > FILE\n"
                 "       make-capture churn MINUTES > FILE\n"
                 "       make-capture week|week-records CONNECTIONS > FILE\n";
    return 2;
  }
  hostgraph::synthetic::WritePcap(std::cout, *packets);
  return std::cout.flush() ? 0 : 1;
}
