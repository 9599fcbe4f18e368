#include "daemon/inputs/flows/doubts.h"

#include <fmt/format.h>

#include <algorithm>
#include <string_view>

namespace hostgraph {
namespace {

std::string_view Explain(Doubt doubt) {
  switch (doubt) {
    case Doubt::kUnknownRate:
      return "samples, but some flows had no known rate and count unscaled; see "
             "flows.sampling_rates";
    case Doubt::kLateRate:
      return "gave its sampling rate after some flows, which count unscaled; see "
             "flows.sampling_rates";
    case Doubt::kGuessedRate:
      return "does not say which flows its only sampling rate is for, so all are scaled; see "
             "flows.sampling_rates";
    case Doubt::kNewestRate:
      return "has metering processes with different sampling rates, and flows that name none are "
             "scaled by the newest; see flows.sampling_rates";
    case Doubt::kReversedRate:
      return "seems to write its sampling rate with the bytes reversed, as RouterOS 6 does, and it "
             "is read so; see flows.sampling_rates";
    case Doubt::kMaybeReversedRate:
      return "states a sampling rate of 65536 or more, which is believed, but is 256 times too "
             "high if its bytes are reversed, as by RouterOS 6; see flows.sampling_rates";
    case Doubt::kSecondCounters:
      return "leaves it unclear whether fields 23 and 24 count replies, so some replies may be "
             "missing or made up";
    case Doubt::kNoBytes:
      return "sends flows without a byte counter of a known kind; add field 1 to its records";
  }
  return "";
}

}  // namespace

void Doubts::Raise(Doubt doubt, Address exporter, PacketBatch& batch) {
  std::vector<Address>& named = named_[static_cast<size_t>(doubt)];
  if (named.size() == kMaxExporters || std::ranges::count(named, exporter) > 0) return;
  named.push_back(exporter);
  batch.warnings.push_back(fmt::format("exporter {} {}", exporter.ToString(), Explain(doubt)));
}

}  // namespace hostgraph
