#include <linux/sock_diag.h>
#include <sys/socket.h>

#include <array>
#include <boost/asio/io_context.hpp>
#include <boost/asio/ip/udp.hpp>

#include "core/structures/pages.h"
#include "daemon/inputs/flows/flow_decoder.h"
#include "daemon/inputs/source/source.h"
#include "daemon/system/machine.h"

namespace hostgraph {
namespace {

namespace asio = boost::asio;
using asio::ip::udp;
using namespace std::chrono_literals;

constexpr size_t kDatagramsPerCall = 16;
constexpr size_t kLargestDatagram = KiB(64);
constexpr Duration kWakePeriod = 100ms;
constexpr Duration kLongestDrain = 2s;

// Waking for each datagram would cost more than decoding it.
constexpr Duration kGatheringPause = 1ms;

Endpoint ToEndpoint(const udp::endpoint& sender) {
  if (sender.address().is_v4()) {
    return {.address = Address::V4(sender.address().to_v4().to_uint()), .port = sender.port()};
  }
  const auto bytes = sender.address().to_v6().to_bytes();
  return {.address = Frame(bytes, 0).V6Address(0), .port = sender.port()};
}

// Receives flow exports on one UDP port.
class FlowCollector final : public Source {
 public:
  FlowCollector(const Endpoint& listen, const SourceSetup& setup)
      : listen_(listen),
        buffer_bytes_(setup.plan.source_buffer),
        status_(setup.table.Add(listen.ToString(), "flows")),
        sink_(setup.sink),
        stop_(setup.stop),
        options_(FlowOptions::Of(setup.settings, setup.plan)),
        decoder_(options_, RandomSeed()),
        batch_{.source = status_.id()} {}

  const char* thread_name() const override { return "flows"; }

  Result<> Open() override {
    const udp::endpoint endpoint(asio::ip::make_address(listen_.address.ToString()), listen_.port);
    try {
      socket_ = udp::socket(context_, endpoint);
    } catch (const boost::system::system_error& error) {
      return Fail("cannot receive flows on {}: {}", listen_.ToString(), error.code().message());
    }
    SetBufferSize();
    status_.SetState(SourceState::kLive);
    return {};
  }

  Result<> Run() override {
    bool is_waiting = false;
    while (!stop_.raised()) {
      const size_t count = Receive();
      if (std::chrono::abs(WallClock() - drops_checked_) >= kWakePeriod) CheckDrops();
      if (count == kDatagramsPerCall) continue;
      if (count > 0) {
        stop_.Sleep(kGatheringPause);
        continue;
      }
      if (!std::exchange(is_waiting, true)) {
        socket_.async_wait(udp::socket::wait_read,
                           [&](boost::system::error_code) { is_waiting = false; });
      }
      context_.restart();
      context_.run_one_for(kWakePeriod);
    }
    const auto give_up = SteadyClock::now() + kLongestDrain;
    while (Receive() > 0 && SteadyClock::now() < give_up) {
    }
    CheckDrops();
    return {};
  }

 private:
  struct Slot {
    udp::endpoint sender;
    iovec data{};
  };

  bool SetOption(int name, int value) {
    return setsockopt(socket_.native_handle(), SOL_SOCKET, name, &value, sizeof value) == 0;
  }

  void SetBufferSize() {
    // Only with CAP_NET_ADMIN can the buffer exceed net.core.rmem_max.
    const auto wanted = static_cast<int>(buffer_bytes_);
    if (!SetOption(SO_RCVBUFFORCE, wanted)) SetOption(SO_RCVBUF, wanted);
    udp::socket::receive_buffer_size given;
    boost::system::error_code error;
    if (socket_.get_option(given, error) || given.value() >= wanted) return;
    status_.Warn(fmt::format(
        "the kernel caps its buffer at {} KiB, so a burst of exports may be lost; for {} KiB, run "
        "'sysctl net.core.rmem_max={}' and restart",
        given.value() / KiB(1), wanted / KiB(1), wanted));
  }

  // Asio has no call for several datagrams.
  size_t Receive() {
    std::array<mmsghdr, kDatagramsPerCall> messages{};
    for (size_t i = 0; i < kDatagramsPerCall; ++i) {
      Slot& slot = slots_[i];
      slot.data = {.iov_base = &buffers_[i * kLargestDatagram], .iov_len = kLargestDatagram};
      msghdr& message = messages[i].msg_hdr;
      message.msg_name = slot.sender.data();
      message.msg_namelen = static_cast<socklen_t>(slot.sender.capacity());
      message.msg_iov = &slot.data;
      message.msg_iovlen = 1;
    }
    const auto count = static_cast<size_t>(std::max(
        recvmmsg(socket_.native_handle(), messages.data(), messages.size(), MSG_DONTWAIT, nullptr),
        0));
    const Time now = WallClock();
    batch_.Clear();
    for (size_t i = 0; i < count; ++i) {
      const Frame datagram({&buffers_[i * kLargestDatagram], messages[i].msg_len}, 0);
      decoder_.Decode(ToEndpoint(slots_[i].sender), now, datagram, batch_);
    }
    decoder_.ReleaseHeldData(now, batch_);
    sink_.NoteGap({.range = batch_.lost, .reason = Shortfall::kDropped});
    status_.Count(batch_);
    if (!batch_.packets.empty()) sink_.Add(batch_.packets);
    return count;
  }

  // SO_RXQ_OVFL has the same count, but only with the next datagram, which may never come.
  void CheckDrops() {
    const Time before = std::exchange(drops_checked_, WallClock());
    std::array<uint32_t, SK_MEMINFO_VARS> counters{};
    socklen_t size = sizeof counters;
    if (getsockopt(socket_.native_handle(), SOL_SOCKET, SO_MEMINFO, counters.data(), &size) != 0)
      return;
    const uint32_t drops =
        counters[SK_MEMINFO_DROPS] - std::exchange(drops_, counters[SK_MEMINFO_DROPS]);
    if (drops == 0) return;
    sink_.NoteGap({.range = options_.TimeOfLostExports(before, drops_checked_),
                   .reason = Shortfall::kDropped});
    status_.CountDrops(Drop::kKernelBuffer, drops);
  }

  Endpoint listen_;
  size_t buffer_bytes_;
  SourceStatus& status_;
  PacketSink& sink_;
  const StopSignal& stop_;
  FlowOptions options_;
  FlowDecoder decoder_;
  asio::io_context context_{1};
  udp::socket socket_{context_};
  std::array<Slot, kDatagramsPerCall> slots_;
  ZeroedArray<uint8_t> buffers_{kDatagramsPerCall * kLargestDatagram};
  PacketBatch batch_;
  uint32_t drops_ = 0;  // As the kernel last reported them; they wrap.
  Time drops_checked_ = WallClock();
};

}  // namespace

void AddFlowCollectors(const SourceSetup& setup, Sources& sources) {
  for (const Endpoint& listen : setup.settings.flows.listen)
    sources.push_back(std::make_unique<FlowCollector>(listen, setup));
}

}  // namespace hostgraph
