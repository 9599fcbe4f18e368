#include "daemon/inputs/live_sources.h"

#include <array>

namespace hostgraph {

// Each kind of live source is one file, which defines one of these.
void AddInterfaces(const SourceSetup& setup, Sources& sources);
void AddFlowCollectors(const SourceSetup& setup, Sources& sources);
void AddFollowers(const SourceSetup& setup, Sources& sources);

Sources MakeLiveSources(const SourceSetup& setup) {
  constexpr std::array kKinds{AddInterfaces, AddFlowCollectors, AddFollowers};
  Sources sources;
  for (const auto add : kKinds) add(setup, sources);
  return sources;
}

}  // namespace hostgraph
