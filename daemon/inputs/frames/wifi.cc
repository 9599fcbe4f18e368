#include "daemon/inputs/frames/wifi.h"

#include "daemon/inputs/frames/ethernet.h"

namespace hostgraph {
namespace {

constexpr size_t kSubframeHeaderBytes = 14;

// `padded` says that the capture aligned the body to four bytes.
Skipped DecodeDataFrame(Frame frame, bool padded, Decoding& decoding) {
  if (!frame.Has(2)) return Skip::kTruncated;
  const uint8_t kind = frame.U8(0);
  const uint8_t flags = frame.U8(1);
  const bool is_data_with_body = (kind & 0x4f) == 0x08;
  const bool has_qos = (kind & 0x80) != 0;
  const bool has_fourth_address = (flags & 0x03) == 0x03;
  const bool has_ht_control = has_qos && (flags & 0x80) != 0;
  if (!is_data_with_body) return Skip::kNotIp;
  if ((flags & 0x40) != 0) return Skip::kEncrypted;

  const size_t qos_offset = has_fourth_address ? 30 : 24;
  const size_t header_bytes = qos_offset + (has_qos ? 2 : 0) + (has_ht_control ? 4 : 0);
  if (!frame.Has(header_bytes)) return Skip::kTruncated;
  const Frame body = frame.DropOrEmpty(padded ? AlignUp(header_bytes, 4) : header_bytes);
  // Some drivers unpack an aggregate and leave its flag set.
  const bool is_aggregate =
      has_qos && (frame.U8(qos_offset) & 0x80) != 0 && !(body.Has(4) && body.U32(0) == 0xaaaa0300);
  return is_aggregate ? DecodeWifiSubframe(body, decoding) : DecodeLlc(body, decoding);
}

}  // namespace

Skipped DecodeWifi(Frame frame, Decoding& decoding) {
  return DecodeDataFrame(frame, /*padded=*/false, decoding);
}

Skipped DecodeRadiotap(Frame frame, Decoding& decoding) {
  if (!frame.Has(8) || !frame.Has(frame.LittleU16(2))) return Skip::kTruncated;
  const Frame header = frame.Limit(frame.LittleU16(2));
  const uint32_t present = frame.LittleU32(4);
  // The flags follow the bitmaps and, if there is one, an aligned time stamp.
  size_t offset = 4;
  while (header.Has(offset + 4) && (header.LittleU32(offset) >> 31) != 0) offset += 4;
  offset += 4;
  if ((present & 1) != 0) offset = AlignUp(offset, 8) + 8;
  const uint8_t flags = (present & 2) != 0 && header.Has(offset + 1) ? header.U8(offset) : 0;
  const bool failed_checksum = (flags & 0x40) != 0;
  if (failed_checksum) return Skip::kMalformed;
  return DecodeDataFrame(frame.Drop(frame.LittleU16(2)), (flags & 0x20) != 0, decoding);
}

Skipped DecodeWifiSubframe(Frame frame, Decoding& decoding) {
  if (!frame.Has(kSubframeHeaderBytes)) return Skip::kTruncated;
  const size_t bytes = kSubframeHeaderBytes + frame.U16(12);
  const Frame rest = frame.DropOrEmpty(AlignUp(bytes, 4));
  if (rest.Has(kSubframeHeaderBytes)) decoding.more_subframes = rest;
  return DecodeLlc(frame.Limit(bytes).Drop(kSubframeHeaderBytes), decoding);
}

}  // namespace hostgraph
