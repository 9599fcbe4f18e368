#include "daemon/inputs/flows/flow_times.h"

#include <algorithm>
#include <chrono>

namespace hostgraph {
namespace {

Time FromMillis(uint64_t count) {
  return Time(std::chrono::milliseconds(
      std::min<uint64_t>(count, kLatestTime.time_since_epoch() / std::chrono::milliseconds(1))));
}

// Seconds since 1900, which wrap in 2036, and a binary fraction.
Time FromNtp(uint64_t stamp) {
  constexpr uint32_t kSecondsTo1970 = 2'208'988'800;
  return Time(std::chrono::seconds(HighHalf(stamp) - kSecondsTo1970) +
              Duration((uint64_t{LowHalf(stamp)} * std::nano::den) >> 32));
}

// The fields in which a date can be given.
struct TimeFields {
  Field millis;
  Field ntp;
  Field whole_seconds;
};

constexpr TimeFields kStart{Field::kStartMillis, Field::kStartNtp, Field::kStartSeconds};
constexpr TimeFields kEnd{Field::kEndMillis, Field::kEndNtp, Field::kEndSeconds};
constexpr TimeFields kEvent{Field::kEventMillis, Field::kEventNtp, Field::kEventSeconds};

// Zero stands for a date that the exporter does not know.
std::optional<Time> ReadDate(const Fields& fields, const TimeFields& from) {
  if (const uint64_t millis = fields.Number(from.millis); millis != 0) return FromMillis(millis);
  if (const uint64_t stamp = fields.Number(from.ntp); stamp != 0) return FromNtp(stamp);
  const uint32_t seconds = LowHalf(fields.Number(from.whole_seconds));
  return seconds == 0 ? std::nullopt : std::optional(Time(std::chrono::seconds(seconds)));
}

std::optional<Time> ReadTime(const Fields& fields, const TimeFields& date, Field uptime,
                             Field micros_ago, const ExportHeader& header) {
  const bool has_fine_date = fields.Number(date.millis) != 0 || fields.Number(date.ntp) != 0;
  if (!has_fine_date && fields.Has(uptime) && header.uptime)
    return header.AtUptime(LowHalf(fields.Number(uptime)));
  if (const auto time = ReadDate(fields, date)) return time;
  if (!fields.Has(micros_ago)) return std::nullopt;
  return header.sent - std::chrono::microseconds(LowHalf(fields.Number(micros_ago)));
}

std::optional<Duration> ReadDuration(const Fields& fields) {
  if (fields.Has(Field::kDurationMillis))
    return std::chrono::milliseconds(LowHalf(fields.Number(Field::kDurationMillis)));
  if (!fields.Has(Field::kDurationMicros)) return std::nullopt;
  return std::chrono::microseconds(LowHalf(fields.Number(Field::kDurationMicros)));
}

}  // namespace

std::optional<Time> BootTimeIn(const Fields& fields) {
  const uint64_t millis = fields.Number(Field::kBootMillis);
  return millis == 0 ? std::nullopt : std::optional(FromMillis(millis));
}

void ReadTimes(const Fields& fields, ExportHeader header, std::optional<Time> boot_time,
               Flow& flow) {
  using enum Field;
  // IPFIX has no uptime in its header. Without a boot time, the flow is taken to have just ended.
  if (!header.uptime) {
    if (const auto stated = BootTimeIn(fields)) boot_time = stated;
    if (boot_time) {
      header.uptime =
          static_cast<uint32_t>((header.sent - *boot_time) / std::chrono::milliseconds(1));
    } else if (fields.Has(kEndUptime) && !ReadDate(fields, kEnd)) {
      header.uptime = LowHalf(fields.Number(kEndUptime));
    }
  }
  const auto start = ReadTime(fields, kStart, kStartUptime, kStartMicrosAgo, header);
  auto end = ReadTime(fields, kEnd, kEndUptime, kEndMicrosAgo, header);
  const auto duration = ReadDuration(fields);
  if (!end && start && duration) end = *start + *duration;
  flow.end = end ? *end : ReadDate(fields, kEvent).value_or(header.sent);
  flow.start = start.value_or(flow.end - duration.value_or(Duration::zero()));
}

}  // namespace hostgraph
