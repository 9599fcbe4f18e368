#include "daemon/extract/capture_encoder.h"

#include <algorithm>
#include <chrono>
#include <initializer_list>
#include <string_view>

#include "daemon/inputs/files/block_reader.h"
#include "daemon/inputs/frames/link.h"

namespace hostgraph {
namespace {

// Both formats are written little-endian.
std::string LittleWords(std::initializer_list<uint32_t> words) {
  std::string bytes;
  for (const uint32_t word : words) {
    for (int shift = 0; shift < 32; shift += 8) bytes += static_cast<char>(word >> shift);
  }
  return bytes;
}

constexpr uint32_t TwoHalves(uint32_t first, uint32_t second) { return first | (second << 16); }

std::string PcapngBlock(uint32_t type, std::string body) {
  body.resize(AlignUp(body.size(), 4));
  const auto length = static_cast<uint32_t>(body.size() + 12);
  return LittleWords({type, length}) + body + LittleWords({length});
}

}  // namespace

void CaptureEncoder::Expect(const FrameSpool::Entry& entry) {
  if (std::ranges::count(link_types_, entry.link_type) == 0) link_types_.push_back(entry.link_type);
  const Duration stamp = entry.time.time_since_epoch();
  if (stamp % std::chrono::microseconds(1) != Duration::zero()) has_nanoseconds_ = true;
  if (link_types_.size() > 1 || stamp / std::chrono::seconds(1) > UINT32_MAX) is_pcapng_ = true;
  snap_length_ = std::max(snap_length_, entry.captured_bytes);
}

std::string CaptureEncoder::Header() const {
  if (is_pcapng_) return PcapngHeader();
  const uint32_t magic = has_nanoseconds_ ? 0xa1b23c4d : 0xa1b2c3d4;
  const uint32_t link = link_types_.empty() ? link_type::kEthernet : link_types_.front();
  return LittleWords({magic, TwoHalves(2, 4), 0, 0, snap_length_, link});
}

std::string CaptureEncoder::PcapngHeader() const {
  constexpr uint32_t kSection = 0x0a0d0d0a;
  constexpr uint32_t kByteOrder = 0x1a2b3c4d;
  constexpr uint32_t kInterface = 1;
  constexpr uint32_t kResolutionOption = TwoHalves(9, 1);  // Its code and its length.
  constexpr uint32_t kNineDigits = 9;
  // Version 1.0, and a section of unknown length.
  std::string header =
      PcapngBlock(kSection, LittleWords({kByteOrder, TwoHalves(1, 0), UINT32_MAX, UINT32_MAX}));
  // libpcap refuses a file without an interface.
  for (const uint32_t link :
       link_types_.empty() ? std::vector<uint32_t>{link_type::kEthernet} : link_types_)
    header += PcapngBlock(kInterface,
                          LittleWords({link, snap_length_, kResolutionOption, kNineDigits, 0}));
  return header;
}

std::string CaptureEncoder::Record(const CapturedFrame& captured) const {
  constexpr uint32_t kEnhancedPacketBlock = 6;
  const std::string_view bytes = AsText(captured.frame.captured());
  const auto size = static_cast<uint32_t>(bytes.size());
  const auto wire_length = static_cast<uint32_t>(captured.frame.wire_length());
  const auto stamp = static_cast<uint64_t>(captured.time.time_since_epoch().count());
  if (!is_pcapng_) {
    const auto nanoseconds = static_cast<uint32_t>(stamp % std::nano::den);
    return LittleWords({static_cast<uint32_t>(stamp / std::nano::den),
                        has_nanoseconds_ ? nanoseconds : nanoseconds / 1000, size, wire_length})
        .append(bytes);
  }
  const auto interface = static_cast<uint32_t>(std::ranges::find(link_types_, captured.link_type) -
                                               link_types_.begin());
  return PcapngBlock(kEnhancedPacketBlock,
                     LittleWords({interface, static_cast<uint32_t>(stamp >> 32),
                                  static_cast<uint32_t>(stamp), size, wire_length})
                         .append(bytes));
}

}  // namespace hostgraph
