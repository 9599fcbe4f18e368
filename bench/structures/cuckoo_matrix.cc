#include "core/structures/cuckoo_matrix/cuckoo_matrix.h"

#include <fmt/core.h>

#include <cmath>

#include "bench/structures/stream.h"

namespace hostgraph::bench {
namespace {

using Fingerprint = CuckooMatrix::Fingerprint;

constexpr uint32_t kEveryHostOf = 200;

// The sketch that the paper compares with: a few square matrices of counters, each with a hash of
// its own for the vertices.
class Tcm {
 public:
  explicit Tcm(size_t bytes)
      : side_(static_cast<uint32_t>(std::sqrt(bytes / kMatrices / sizeof(Traffic)))),
        counters_(size_t{kMatrices} * side_ * side_) {}

  void Add(std::span<const CuckooMatrix::Update> updates) {
    for (const auto& [src, dst, weight] : updates) {
      for (uint32_t matrix = 0; matrix < kMatrices; ++matrix) {
        counters_[RowOf(matrix, src) + LineOf(matrix, dst)] += weight;
      }
    }
  }

  Traffic EdgeWeight(Fingerprint src, Fingerprint dst) const {
    return Least(
        [&](uint32_t matrix) { return counters_[RowOf(matrix, src) + LineOf(matrix, dst)]; });
  }

  Traffic VertexWeight(Fingerprint src, Direction /*out*/) const {
    return Least([&](uint32_t matrix) {
      Traffic sum;
      for (uint32_t column = 0; column < side_; ++column)
        sum += counters_[RowOf(matrix, src) + column];
      return sum;
    });
  }

 private:
  static constexpr uint32_t kMatrices = 3;

  template <typename Estimate>
  static Traffic Least(Estimate estimate) {
    return Lesser(estimate(0), Lesser(estimate(1), estimate(2)));
  }

  uint32_t LineOf(uint32_t matrix, Fingerprint vertex) const {
    return Reduce(LowHalf(Hasher::Scramble(Join(matrix, vertex))), side_);
  }
  size_t RowOf(uint32_t matrix, Fingerprint src) const {
    return ((size_t{matrix} * side_) + LineOf(matrix, src)) * side_;
  }

  uint32_t side_;
  ZeroedArray<Traffic> counters_;
};

Fingerprint FingerprintOf(uint32_t host) { return HighHalf(Hasher::Scramble(host)); }

double RelativeError(Traffic estimate, uint64_t bytes) {
  return static_cast<double>(estimate.bytes - bytes) / static_cast<double>(bytes);
}

template <typename Summary>
void CountErrors(benchmark::State& state, const Summary& summary) {
  const Stream& stream = Stream::Get();
  std::vector<uint64_t> sent(stream.hosts);
  double errors = 0;
  for (const auto& [src, dst, label, weight] : stream.edges) {
    errors +=
        RelativeError(summary.EdgeWeight(FingerprintOf(src), FingerprintOf(dst)), weight.bytes);
    sent[src] += weight.bytes;
  }
  state.counters["error of an edge"] = errors / static_cast<double>(stream.edges.size());

  double asked = errors = 0;
  for (uint32_t host = 0; host < stream.hosts; host += kEveryHostOf) {
    if (sent[host] == 0) continue;
    errors += RelativeError(summary.VertexWeight(FingerprintOf(host), Direction::kOut), sent[host]);
    ++asked;
  }
  state.counters["error of a host"] = errors / asked;
}

template <typename Summary>
void Summarise(benchmark::State& state, size_t bytes) {
  std::vector<CuckooMatrix::Update> updates;
  for (const auto& tick : Stream::Get().ticks) {
    for (const auto& [src, dst, label, weight] : tick) {
      updates.push_back(
          {.src = FingerprintOf(src), .dst = FingerprintOf(dst), .weight = weight.sent()});
    }
  }
  std::optional<Summary> summary;
  while (state.KeepRunning()) summary.emplace(bytes).Add(updates);
  CountNanoseconds(state, updates.size());
  CountErrors(state, *summary);
}

[[maybe_unused]] const bool registered = [] {
  for (const size_t mebibytes : {1, 4, 8, 16}) {
    const std::string name = fmt::format("Cuckoo Matrix/{} MiB", mebibytes);
    benchmark::RegisterBenchmark(name.c_str(), Summarise<CuckooMatrix>, mebibytes << 20);
    benchmark::RegisterBenchmark((name + ", TCM").c_str(), Summarise<Tcm>, mebibytes << 20);
  }
  return true;
}();

}  // namespace
}  // namespace hostgraph::bench
