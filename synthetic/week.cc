#include "synthetic/week.h"

#include <algorithm>
#include <array>
#include <boost/endian/arithmetic.hpp>
#include <cmath>
#include <span>
#include <tuple>
#include <vector>

#include "core/model/service.h"
#include "synthetic/frames.h"
#include "synthetic/scenarios.h"

namespace hostgraph::synthetic {
namespace {

namespace endian = boost::endian;

constexpr uint32_t kWeekStart = 1'714'953'600;
constexpr uint32_t kWeekSeconds = 7 * 86'400;

constexpr uint32_t kWeekWorkstations = 1900;
constexpr uint32_t kWeekAdministrators = 20;
constexpr uint32_t kWeekServers = 90;
constexpr uint32_t kWeekApplicationServers = 20;
constexpr uint32_t kWeekDatabases = 10;
constexpr uint32_t kWeekOutsideHosts = 100'000;
constexpr uint32_t kFavouritesOfEach = 400;

constexpr uint32_t kFirstWorkstation = 0x0a010001;  // 10.1.0.1
constexpr uint32_t kFirstServer = 0x0a020001;       // 10.2.0.1
constexpr uint32_t kWeekResolver = 0x0a020135;      // 10.2.1.53
constexpr uint32_t kFirstDatabase = 0x0a030001;     // 10.3.0.1
constexpr uint32_t kFirstOutsideHost = 0xc6120000;  // 198.18.0.0

struct WeekCall {
  uint8_t Protocol() const { return port == 53 ? protocol::kUdp : protocol::kTcp; }

  uint32_t client = 0;
  uint32_t server = 0;
  uint16_t port = 0;
  uint16_t client_port = 0;
  uint16_t sent_bytes = 0;
  uint16_t received_bytes = 0;
};

// Below `count`, with chances that fall as 1/rank.
uint32_t ZipfRank(uint32_t count, double fraction) {
  return static_cast<uint32_t>(std::exp(fraction * std::log(count))) - 1;
}

class Company {
 public:
  explicit Company(uint64_t connections)
      : mean_rate_(static_cast<double>(connections) / kWeekSeconds) {}

  // Valid until the next call. Seconds are asked for in order.
  std::span<const WeekCall> CallsIn(uint32_t second) {
    const uint32_t hour = second / 3600 % 24;
    const double rate = mean_rate_ * (hour >= 8 && hour < 18 ? 1.7 : 0.5);
    calls_.resize(static_cast<size_t>(rate + 1 - dice_.Fraction()));
    for (WeekCall& call : calls_) {
      call = ChooseEnds();
      // Each host counts its ports up, so no two connections are taken for one.
      const bool is_server = call.client >= kFirstServer;
      uint32_t& calls_made = calls_made_[is_server ? kWeekWorkstations + call.client - kFirstServer
                                                   : call.client - kFirstWorkstation];
      call.client_port = static_cast<uint16_t>(32'768 + (calls_made++ % 28'000));
      call.sent_bytes = static_cast<uint16_t>(dice_.Between(60, 559));
      call.received_bytes = static_cast<uint16_t>(dice_.Between(60, 1459));
    }
    return calls_;
  }

 private:
  // Of 2,000 calls, 500 are DNS, 440 go to files and the directory, one is a login, 59 go to
  // databases, 900 to a workstation's favourites outside, and 100 to any host there.
  WeekCall ChooseEnds() {
    const uint32_t kind = dice_.Below(2000);
    const uint32_t workstation = kFirstWorkstation + dice_.Below(kWeekWorkstations);
    if (kind < 500) return {.client = workstation, .server = kWeekResolver, .port = 53};
    if (kind < 940) {
      const uint32_t server = kFirstServer + ZipfRank(kWeekServers, dice_.Fraction());
      return {.client = workstation,
              .server = server,
              .port = static_cast<uint16_t>(server % 2 == 0 ? 445 : 389)};
    }
    if (kind == 940) {
      return {.client = kFirstWorkstation + dice_.Below(kWeekAdministrators),
              .server = kFirstServer + dice_.Below(kWeekServers),
              .port = 22};
    }
    if (kind < 1000) {
      return {.client = kFirstServer + dice_.Below(kWeekApplicationServers),
              .server = kFirstDatabase + dice_.Below(kWeekDatabases),
              .port = 5432};
    }
    const uint32_t outside =
        kind < 1900 ? favourites_[((workstation - kFirstWorkstation) * kFavouritesOfEach) +
                                  ZipfRank(kFavouritesOfEach, dice_.Fraction())]
                    : ZipfRank(kWeekOutsideHosts, dice_.Fraction());
    return {.client = workstation, .server = kFirstOutsideHost + outside, .port = 443};
  }

  std::vector<uint32_t> ChooseFavourites() {
    std::vector<uint32_t> favourites(size_t{kWeekWorkstations} * kFavouritesOfEach);
    for (uint32_t& host : favourites) host = ZipfRank(kWeekOutsideHosts, dice_.Fraction());
    return favourites;
  }

  double mean_rate_;
  Dice dice_{7};
  std::vector<uint32_t> favourites_ = ChooseFavourites();
  std::array<uint32_t, kWeekWorkstations + kWeekApplicationServers> calls_made_{};
  std::vector<WeekCall> calls_;
};

// A pcap record as it lies in the file. PcapRecord would take longer than reading it does.
struct WeekFrame {
  endian::little_uint32_t second = 0;
  endian::little_uint32_t microsecond = 0;
  endian::little_uint32_t captured_bytes = 40;
  endian::little_uint32_t wire_bytes = 0;

  endian::big_uint16_t version_and_class = 0x4500;
  endian::big_uint16_t ip_bytes = 0;
  endian::big_uint32_t fragment = 0;
  uint8_t time_to_live = 64;
  uint8_t protocol = 0;
  endian::big_uint16_t checksum = 0;
  endian::big_uint32_t src = 0;
  endian::big_uint32_t dst = 0;

  endian::big_uint16_t src_port = 0;
  endian::big_uint16_t dst_port = 0;
  endian::big_uint16_t udp_bytes = 0;  // In TCP, a part of the sequence number.
  std::array<uint8_t, 6> unused{};
  endian::big_uint16_t tcp_length_and_flags = 0x5018;  // PSH and ACK. In UDP, payload.
  std::array<uint8_t, 6> also_unused{};
};
static_assert(sizeof(WeekFrame) == 16 + 40);

struct WeekRecord {
  auto Key() const { return std::tuple(src.value(), dst.value(), port.value(), initiated); }

  endian::little_uint32_t tick = 0;
  endian::little_uint32_t src = 0;
  endian::little_uint32_t dst = 0;
  uint8_t protocol = 0;
  endian::little_uint16_t port = 0;
  uint8_t initiated = 0;
  endian::little_uint64_t bytes = 0;
  endian::little_uint64_t packets = 1;
  endian::little_uint64_t connections = 0;
};
static_assert(sizeof(WeekRecord) == 40);

WeekFrame FrameOf(const WeekCall& call, bool is_reply, uint32_t tick, uint32_t microsecond) {
  const uint16_t bytes = is_reply ? call.received_bytes : call.sent_bytes;
  return {.second = tick,
          .microsecond = microsecond,
          .wire_bytes = bytes,
          .ip_bytes = bytes,
          .protocol = call.Protocol(),
          .src = is_reply ? call.server : call.client,
          .dst = is_reply ? call.client : call.server,
          .src_port = is_reply ? call.port : call.client_port,
          .dst_port = is_reply ? call.client_port : call.port,
          .udp_bytes = static_cast<uint16_t>(bytes - 20)};
}

WeekRecord RecordOf(const WeekCall& call, bool is_reply, uint32_t tick) {
  return {.tick = tick,
          .src = is_reply ? call.server : call.client,
          .dst = is_reply ? call.client : call.server,
          .protocol = call.Protocol(),
          .port = call.port,
          .initiated = static_cast<uint8_t>(is_reply ? 0 : 1),
          .bytes = is_reply ? call.received_bytes : call.sent_bytes,
          .connections = is_reply ? 0U : 1U};
}

// `add_second` appends the rows of one second's calls.
template <typename Row, typename Adder>
void WriteWeek(std::ostream& out, uint64_t connections, Adder add_second) {
  constexpr size_t kRowsPerWrite = 1024;
  Company company(connections);
  std::vector<Row> rows;
  for (uint32_t second = 0; second < kWeekSeconds && out; ++second) {
    add_second(rows, kWeekStart + second, company.CallsIn(second));
    if (rows.size() < kRowsPerWrite && second + 1 < kWeekSeconds) continue;
    out.write(reinterpret_cast<const char*>(rows.data()),
              static_cast<std::streamsize>(rows.size() * sizeof(Row)));
    rows.clear();
  }
}

void AddFramesOfSecond(std::vector<WeekFrame>& frames, uint32_t tick,
                       std::span<const WeekCall> calls) {
  for (size_t index = 0; index < calls.size(); ++index) {
    const auto microsecond = static_cast<uint32_t>(index * 1'000'000 / calls.size());
    for (const bool is_reply : {false, true})
      frames.push_back(FrameOf(calls[index], is_reply, tick, microsecond));
  }
}

void AddRecordsOfSecond(std::vector<WeekRecord>& records, uint32_t tick,
                        std::span<const WeekCall> calls) {
  const size_t start = records.size();
  for (const WeekCall& call : calls) {
    for (const bool is_reply : {false, true}) records.push_back(RecordOf(call, is_reply, tick));
  }
  std::ranges::sort(std::span(records).subspan(start), {}, &WeekRecord::Key);
  size_t end = start;
  for (const WeekRecord& record : std::span(records).subspan(start)) {
    if (end == start || records[end - 1].Key() != record.Key()) {
      records[end++] = record;
      continue;
    }
    records[end - 1].bytes += record.bytes;
    records[end - 1].packets += record.packets;
    records[end - 1].connections += record.connections;
  }
  records.resize(end);
}

}  // namespace

void WriteWeekPcap(std::ostream& out, uint64_t connections) {
  constexpr uint32_t kRawIp = 101;
  out << PcapHeader({.link_type = kRawIp});
  WriteWeek<WeekFrame>(out, connections, AddFramesOfSecond);
}

void WriteWeekRecords(std::ostream& out, uint64_t connections) {
  WriteWeek<WeekRecord>(out, connections, AddRecordsOfSecond);
}

}  // namespace hostgraph::synthetic
