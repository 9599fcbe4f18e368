#include "daemon/inputs/frames/packet_filter.h"

#include <pcap/pcap.h>

#include "core/model/text.h"
#include "daemon/inputs/frames/link.h"

namespace hostgraph {
namespace {

constexpr int kAnyLength = 262144;

// Files and libpcap number a few link types differently.
int ToDlt(uint32_t type) {
  return type == link_type::kRaw || type == link_type::kRawOpenBsd ? DLT_RAW
                                                                   : static_cast<int>(type);
}

}  // namespace

Result<PacketFilter> PacketFilter::Compile(const std::string& expression, uint32_t link_type) {
  const std::unique_ptr<pcap, void (*)(pcap*)> handle(pcap_open_dead(ToDlt(link_type), kAnyLength),
                                                      pcap_close);
  if (!handle) throw std::bad_alloc();
  return Compile(expression, handle.get());
}

Result<PacketFilter> PacketFilter::Compile(const std::string& expression, pcap* handle) {
  PacketFilter filter;
  filter.program_ = {new bpf_program{}, [](bpf_program* program) {
                       pcap_freecode(program);
                       delete program;
                     }};
  if (pcap_compile(handle, filter.program(), expression.c_str(), /*optimize=*/1,
                   PCAP_NETMASK_UNKNOWN) != 0) {
    return Fail("the filter {} does not compile: {}; see pcap-filter(7)", Quoted(expression),
                Printable(pcap_geterr(handle)));
  }
  return filter;
}

Result<> PacketFilter::Check(const std::string& expression) {
  if (expression.empty()) return {};
  const auto for_ethernet = Compile(expression, link_type::kEthernet);
  if (for_ethernet || Compile(expression, DLT_LINUX_SLL2) || Compile(expression, DLT_IEEE802_11)) {
    return {};
  }
  return tl::unexpected(for_ethernet.error());
}

bool PacketFilter::Matches(Frame frame) const {
  const pcap_pkthdr header{.ts = {},
                           .caplen = static_cast<uint32_t>(frame.captured().size()),
                           .len = static_cast<uint32_t>(frame.wire_length())};
  return pcap_offline_filter(program(), &header, frame.captured().data()) != 0;
}

std::string DescribeLinkType(uint32_t link_type) {
  const char* description = pcap_datalink_val_to_description(ToDlt(link_type));
  return description == nullptr ? std::to_string(link_type)
                                : fmt::format("{} ({})", description, link_type);
}

}  // namespace hostgraph
