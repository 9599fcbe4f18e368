#include "daemon/inputs/live/live_capture.h"

#include <net/if.h>
#include <pcap/pcap.h>
#include <sys/ioctl.h>

#include <array>
#include <thread>

#include "core/model/text.h"
#include "daemon/inputs/frames/packet_filter.h"
#include "daemon/inputs/live/snap_program.h"
#include "daemon/system/log.h"
#include "daemon/system/machine.h"

namespace hostgraph {
namespace {

using namespace std::chrono_literals;

// Of most packets only headers are read. A short snap length lets the buffer hold many.
constexpr uint32_t kSnapLength = 256;
constexpr uint32_t kSnapLengthForTunnels = 640;
constexpr uint32_t kSnapLengthForNames = 4096;
constexpr Duration kHealthPeriod = 250ms;
constexpr Duration kSamplePeriod = 10s;
constexpr Duration kFirstRetry = 100ms;
constexpr Duration kLongestRetry = 2s;
constexpr Duration kLongestOpening = 1s;
constexpr Duration kLongestDrain = 2s;

std::string ActivationError(pcap* handle, int status) {
  switch (status) {
    case PCAP_ERROR_NO_SUCH_DEVICE:
      return "there is no such interface; 'ip link' lists them";
    case PCAP_ERROR_PERM_DENIED:
      return "capturing needs CAP_NET_RAW; use the systemd unit, or run as root";
    case PCAP_ERROR_IFACE_NOT_UP:
      return "it is down; bring it up with 'ip link set'";
    default:
      return fmt::format("{}: {}", pcap_statustostr(status), pcap_geterr(handle));
  }
}

SnapLengths SnapLengthsFor(const DecodeOptions& options) {
  const uint32_t usual = options.decapsulate ? kSnapLengthForTunnels : kSnapLength;
  return {.usual = usual, .with_names = options.names != nullptr ? kSnapLengthForNames : usual};
}

// Even an empty one: Linux applies the snap length only through a filter.
Result<> SetFilter(pcap* handle, const std::string& expression, SnapLengths lengths) {
  const auto filter = PacketFilter::Compile(expression, handle);
  if (!filter) return tl::unexpected(filter.error());
  auto instructions = WithSnapLengths(*filter->program(), pcap_datalink(handle), lengths);
  if (!instructions) return tl::unexpected(instructions.error());
  bpf_program program{.bf_len = static_cast<u_int>(instructions->size()),
                      .bf_insns = instructions->data()};
  if (pcap_setfilter(handle, &program) != 0) return Fail("{}", pcap_geterr(handle));
  return {};
}

// libpcap waits quietly while an interface is down.
bool IsDown(int socket, const std::string& interface) {
  ifreq request{};
  interface.copy(request.ifr_name, IFNAMSIZ - 1);
  return ioctl(socket, SIOCGIFFLAGS, &request) == 0 && (request.ifr_flags & IFF_UP) == 0;
}

}  // namespace

LiveCapture::LiveCapture(Options options, SourceStatus& status, PacketSink& sink,
                         const StopSignal& stop)
    : options_(std::move(options)),
      status_(status),
      sink_(sink),
      stop_(stop),
      handle_(nullptr, pcap_close),
      checked_until_(WallClock()),
      batch_{.source = status.id()} {
  options_.decoding.warn = [&status](const std::string& text) { status.Warn(text); };
}

Result<> LiveCapture::Open() {
  const auto fail = [&](std::string_view cause) {
    return Fail("cannot capture on {}: {}", Quoted(options_.interface), cause);
  };
  std::array<char, PCAP_ERRBUF_SIZE> error{};
  decltype(handle_) handle(pcap_create(options_.interface.c_str(), error.data()), pcap_close);
  if (!handle) return fail(error.data());
  const bool is_any = options_.interface == "any";
  const SnapLengths lengths = SnapLengthsFor(options_.decoding);
  pcap_set_snaplen(handle.get(), static_cast<int>(lengths.with_names));
  pcap_set_promisc(handle.get(), options_.promiscuous && !is_any ? 1 : 0);
  pcap_set_buffer_size(handle.get(), static_cast<int>(options_.buffer_bytes));
  pcap_set_timeout(handle.get(), static_cast<int>(options_.delivery_delay / 1ms));
  pcap_set_tstamp_precision(handle.get(), PCAP_TSTAMP_PRECISION_NANO);
  const int status = pcap_activate(handle.get());
  if (status < 0) return fail(ActivationError(handle.get(), status));
  if (pcap_setnonblock(handle.get(), 1, error.data()) != 0) return fail(error.data());

  if (const auto set = SetFilter(handle.get(), options_.filter, lengths); !set)
    return fail(set.error());
  const auto link = static_cast<uint32_t>(pcap_datalink(handle.get()));
  if (FindLinkDecoder(link) == nullptr)
    return fail("cannot decode link type " + DescribeLinkType(link));
  decoder_ = *FrameDecoder::For(link, "", options_.decoding);

  if (options_.group) {
    auto joined = options_.group->Join(pcap_fileno(handle.get()));
    if (!joined) return fail(joined.error());
    membership_ = std::move(joined->membership);
    joined_ = joined->is_founder ? Time::min() : WallClock();
  }

  stamp_unit_ = pcap_get_tstamp_precision(handle.get()) == PCAP_TSTAMP_PRECISION_NANO ? 1ns : 1us;
  if (status > 0) status_.Warn(pcap_geterr(handle.get()));
  if (is_any && options_.decoding.fingerprints != Fingerprints::kAll) {
    status_.Warn(
        "'any' sees bonded, bridged and routed traffic twice; name the interfaces, or set "
        "deduplicate=true");
  }
  kernel_drops_ = interface_drops_ = 0;
  handle_ = std::move(handle);
  SetOutage("");
  return {};
}

void LiveCapture::StartDown(const std::string& cause) {
  SetOutage(cause + ". Trying until it opens");
}

Result<> LiveCapture::Run() {
  while (handle_ || Reopen()) {
    const Result<> captured = Capture();
    CheckHealth();
    if (captured) break;
    membership_.reset();
    handle_.reset();
    SetOutage(fmt::format("lost ({}); trying to reopen it", captured.error()));
  }
  return {};
}

// False if it is told to stop first.
bool LiveCapture::Reopen() {
  Duration pause = kFirstRetry / 2;
  do {
    pause = std::min(pause * 2, kLongestRetry);
    // Told beforehand, so that no tick of the pause passes as whole.
    TimeRange outage = TakeUncheckedTime();
    outage.to += pause;
    sink_.NoteGap({.range = outage, .reason = Shortfall::kNotCapturing});
    if (!stop_.Sleep(pause)) return false;
  } while (!Open());
  sink_.NoteGap({.range = TakeUncheckedTime(), .reason = Shortfall::kNotCapturing});
  Log(LogLevel::kInfo, "{}: capturing again", status_.name());
  return true;
}

// Ends without an error only when told to stop.
Result<> LiveCapture::Capture() {
  auto next_check = SteadyClock::now();
  while (!stop_.raised()) {
    const auto frames = ReadBatch();
    if (!frames) return tl::unexpected(frames.error());
    if (SteadyClock::now() >= next_check) {
      CheckHealth();
      next_check = SteadyClock::now() + kHealthPeriod;
    }
    if (*frames > 0) continue;
    Duration wait = kHealthPeriod;
    if (const timeval* required = pcap_get_required_select_timeout(handle_.get())) {
      wait = std::min<Duration>(wait, (required->tv_sec * 1s) + (required->tv_usec * 1us));
    }
    stop_.AwaitInput(pcap_get_selectable_fd(handle_.get()), wait);
  }
  // The kernel hands over its last block only when the delay has passed.
  std::this_thread::sleep_for(2 * options_.delivery_delay);
  const auto give_up = SteadyClock::now() + kLongestDrain;
  while (ReadBatch().value_or(0) > 0 && SteadyClock::now() < give_up) {
  }
  return {};
}

Result<int> LiveCapture::ReadBatch() {
  batch_.Clear();
  const auto on_frame = [](u_char* user, const pcap_pkthdr* header, const u_char* bytes) {
    auto& self = *reinterpret_cast<LiveCapture*>(user);
    const Time time((header->ts.tv_sec * 1s) + (header->ts.tv_usec * self.stamp_unit_));
    if (time < self.joined_ && time > self.joined_ - kLongestOpening) return;
    self.joined_ = Time::min();
    self.decoder_->Add(time, Frame({bytes, header->caplen}, header->len), self.batch_);
  };
  const int frames =
      pcap_dispatch(handle_.get(), PacketBatch::kFrames, on_frame, reinterpret_cast<u_char*>(this));
  if (batch_.frames > 0) {
    // Stamps from before the clock was set back must not move it forward again.
    const Time now = WallClock();
    for (Packet& packet : batch_.packets) packet.time = std::min(packet.time, now);
    status_.Count(batch_);
    advisor_.Observe(batch_.packets, /*at_end=*/false, options_.decoding);
    sink_.Add(batch_.packets);
    // By the clock, so that all interfaces sample the same traffic.
    const Time period = Floor(now, kSamplePeriod);
    if (std::exchange(sampled_period_, period) != period) decoder_->RestartSample();
  }
  if (frames < 0) return Fail("{}", pcap_geterr(handle_.get()));
  return frames;
}

void LiveCapture::CheckHealth() {
  const TimeRange unchecked = TakeUncheckedTime();
  if (pcap_stat stats{}; pcap_stats(handle_.get(), &stats) == 0) {
    const uint32_t by_kernel = stats.ps_drop - std::exchange(kernel_drops_, stats.ps_drop);
    const uint32_t by_interface =
        options_.counts_interface_drops
            ? stats.ps_ifdrop - std::exchange(interface_drops_, stats.ps_ifdrop)
            : 0;
    if (by_kernel > 0 || by_interface > 0)
      sink_.NoteGap({.range = unchecked, .reason = Shortfall::kDropped});
    status_.CountDrops(Drop::kKernelBuffer, by_kernel);
    status_.CountDrops(Drop::kInterface, by_interface);
  }
  const bool is_down = IsDown(pcap_fileno(handle_.get()), options_.interface);
  if (is_down || !outage_.empty())
    sink_.NoteGap({.range = unchecked, .reason = Shortfall::kNotCapturing});
  SetOutage(is_down ? "the interface is down" : "");
}

TimeRange LiveCapture::TakeUncheckedTime() {
  const Time now = WallClock();
  // The clock may have been set back.
  return {.from = std::min(std::exchange(checked_until_, now), now), .to = now + Duration(1)};
}

void LiveCapture::SetOutage(std::string warning) {
  status_.SetState(warning.empty() ? SourceState::kLive : SourceState::kDown);
  if (warning == outage_) return;
  status_.Withdraw(std::exchange(outage_, std::move(warning)));
  if (!outage_.empty()) status_.Warn(outage_);
}

void AddInterfaces(const SourceSetup& setup, Sources& sources) {
  const Settings& settings = setup.settings;
  const auto dhcp = std::make_shared<DhcpExchanges>();
  for (const std::string& interface : settings.capture.interfaces) {
    SourceStatus& status = setup.table.Add(interface, "interface");
    const size_t threads = settings.capture.threads;
    const auto group = threads > 1 ? std::make_shared<FanoutGroup>() : nullptr;
    for (size_t thread = 0; thread < threads; ++thread) {
      LiveCapture::Options options{.interface = interface,
                                   .filter = settings.capture.filter,
                                   .buffer_bytes = setup.plan.source_buffer,
                                   .promiscuous = settings.capture.promiscuous,
                                   .delivery_delay = PollPeriod(settings.lateness),
                                   .decoding = {.decapsulate = settings.decapsulate,
                                                .tunnels = settings.tunnels,
                                                .fingerprints = FingerprintsFor(settings),
                                                .names = setup.names,
                                                .dhcp = dhcp},
                                   .group = group,
                                   .counts_interface_drops = thread == 0};
      sources.push_back(
          std::make_unique<LiveCapture>(std::move(options), status, setup.sink, setup.stop));
    }
  }
}

}  // namespace hostgraph
