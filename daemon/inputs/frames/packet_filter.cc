#include "daemon/inputs/frames/packet_filter.h"

#include <pcap/pcap.h>

#include <array>
#include <boost/endian/conversion.hpp>
#include <cstdio>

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

using PcapHandle = std::unique_ptr<pcap, void (*)(pcap*)>;

// A capture without packets. libpcap compiles for a file only if it has opened one: it then knows
// other systems' address families, and refuses what only a live kernel can tell.
class EmptyCapture {
 public:
  EmptyCapture(uint32_t type, boost::endian::order order) {
    const bool is_big = order == boost::endian::order::big;
    const uint32_t version_2_4 = is_big ? 0x00020004 : 0x00040002;
    header_ = {0xa1b2c3d4, version_2_4, 0,
               0,          kAnyLength,  type == link_type::kRawOpenBsd ? link_type::kRaw : type};
    for (uint32_t& word : header_)
      word = is_big ? boost::endian::native_to_big(word) : boost::endian::native_to_little(word);
    FILE* file = fmemopen(header_.data(), sizeof header_, "r");
    if (file == nullptr) throw std::bad_alloc();
    std::array<char, PCAP_ERRBUF_SIZE> error{};
    handle_.reset(pcap_fopen_offline(file, error.data()));
    if (handle_) return;
    static_cast<void>(fclose(file));
    throw std::bad_alloc();
  }

  pcap* handle() const { return handle_.get(); }

 private:
  std::array<uint32_t, 6> header_{};
  PcapHandle handle_{nullptr, pcap_close};
};

}  // namespace

Result<PacketFilter> PacketFilter::Compile(const std::string& expression, uint32_t link_type) {
  const auto compile = [&](boost::endian::order order) {
    return Compile(expression, EmptyCapture(link_type, order).handle(), /*netmask=*/0);
  };
  auto filter = compile(boost::endian::order::little);
  if (!filter || link_type != link_type::kBsdNull) return filter;
  return compile(boost::endian::order::big).map([&](const PacketFilter& big_endian) {
    filter->big_endian_program_ = big_endian.program_;
    return *filter;
  });
}

Result<PacketFilter> PacketFilter::Compile(const std::string& expression, pcap* handle) {
  return Compile(expression, handle, PCAP_NETMASK_UNKNOWN);
}

Result<PacketFilter> PacketFilter::Compile(const std::string& expression, pcap* handle,
                                           uint32_t netmask) {
  PacketFilter filter;
  filter.program_ = {new bpf_program{}, [](bpf_program* program) {
                       pcap_freecode(program);
                       delete program;
                     }};
  if (pcap_compile(handle, filter.program(), expression.c_str(), /*optimize=*/1, netmask) != 0) {
    return Fail("the filter {} does not compile: {}; see pcap-filter(7)", Quoted(expression),
                Printable(pcap_geterr(handle)));
  }
  return filter;
}

Result<> PacketFilter::Check(const std::string& expression) {
  if (expression.empty()) return {};
  const PcapHandle live(pcap_open_dead(DLT_EN10MB, kAnyLength), pcap_close);
  if (!live) throw std::bad_alloc();
  const auto for_ethernet = Compile(expression, live.get());
  if (for_ethernet) return {};
  for (const uint32_t type :
       {link_type::kEthernet, link_type::kLinuxCookedV2, link_type::kWifi, link_type::kPflog}) {
    if (Compile(expression, type)) return {};
  }
  return tl::unexpected(for_ethernet.error());
}

bool PacketFilter::Matches(Frame frame) const {
  const pcap_pkthdr header{.ts = {},
                           .caplen = static_cast<uint32_t>(frame.captured().size()),
                           .len = static_cast<uint32_t>(frame.wire_length())};
  const bool is_big_endian = big_endian_program_ && frame.Has(2) && frame.U16(0) == 0;
  return pcap_offline_filter(is_big_endian ? big_endian_program_.get() : program(), &header,
                             frame.captured().data()) != 0;
}

std::string DescribeLinkType(uint32_t link_type) {
  const char* description = pcap_datalink_val_to_description(ToDlt(link_type));
  return description == nullptr ? std::to_string(link_type)
                                : fmt::format("{} ({})", description, link_type);
}

}  // namespace hostgraph
