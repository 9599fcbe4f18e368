#include <fmt/core.h>

#include <functional>
#include <map>
#include <span>

#include "bench/measure.h"
#include "daemon/system/log.h"

int main(int argc, char** argv) {
  using namespace hostgraph;  // NOLINT(google-build-using-namespace)
  const std::map<std::string, std::function<void(const std::string&)>> benchmarks{
      {"temporal", bench::Temporal},        {"history", bench::HistoryCost},
      {"vend", bench::VendScore},           {"analytics", bench::Analytics},
      {"fill-archive", bench::FillArchive}, {"structures", bench::Structures},
      {"send-flows", bench::SendFlows},     {"sum-archive", bench::SumArchive},
  };
  const std::span arguments(argv, argc);
  if (arguments.size() != 3 || !benchmarks.contains(arguments[1])) {
    fmt::print(stderr, "usage: hostgraph-bench NAME ARGUMENT; scripts/bench runs them all\n");
    return 2;
  }
  TuneAllocator();
  SetLogLevel(LogLevel::kError);
  benchmarks.at(arguments[1])(arguments[2]);
  return 0;
}
