#include "daemon/storage/sums/periods.h"

#include <xxhash.h>

#include "daemon/storage/history/coding.h"

namespace hostgraph {
namespace {

// Part of each fingerprint. After a change to the files, raise it, and they are made anew.
constexpr uint64_t kSumFormat = 1;

uint64_t FingerprintOf(const Segment& segment, uint64_t stream) {
  Encoder fields;
  fields.Varint(kSumFormat).Varint(segment.number).Range(segment.range);
  fields.Varint(segment.record_count).Varint(segment.bytes);
  return XXH3_64bits_withSeed(fields.bytes().data(), fields.bytes().size(), stream);
}

double Seconds(TimeRange range) {
  return std::chrono::duration<double>(range.to - range.from).count();
}

}  // namespace

std::map<SumKey, PeriodState> SurveyPeriods(const Catalog& catalog) {
  std::map<SumKey, PeriodState> periods;
  for (const SumKind kind : {SumKind::kDay, SumKind::kHour, SumKind::kMinutes}) {
    const Duration length = PeriodOf(kind);
    for (const Segment& segment : catalog.segments) {
      // This also keeps a segment that spans years from listing each of their hours.
      if (segment.range.to - segment.range.from > kMostReadPerRecord * length) continue;
      for (Time start = Floor(segment.range.from, length); start < segment.range.to;
           start += length)
        periods.try_emplace(periods.end(), {.kind = kind, .start = start});
    }
    for (const Segment& segment : catalog.segments) {
      const uint64_t fingerprint = FingerprintOf(segment, catalog.stream);
      for (auto next = periods.lower_bound({kind, Floor(segment.range.from, length)});
           next != periods.end() && next->first.start < segment.range.to; ++next) {
        auto& [key, state] = *next;
        state.fingerprint += fingerprint;
        state.records += static_cast<double>(segment.record_count) *
                         Seconds(segment.range.Intersect(key.period())) / Seconds(segment.range);
        state.records_to_read += segment.record_count;
        state.is_merged = state.is_merged && segment.is_merged;
      }
    }
  }
  return periods;
}

}  // namespace hostgraph
