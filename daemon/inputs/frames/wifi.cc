#include "daemon/inputs/frames/wifi.h"

#include "daemon/inputs/frames/ethernet.h"

namespace hostgraph {
namespace {

constexpr size_t kSubframeHeaderBytes = 14;

bool IsDataWithBody(Frame frame) { return (frame.U8(0) & 0x4f) == 0x08; }
bool HasQos(Frame frame) { return (frame.U8(0) & 0x80) != 0; }

// It follows the fourth address, if there is one.
size_t QosOffset(Frame frame) { return (frame.U8(1) & 0x03) == 0x03 ? 30 : 24; }

size_t DataHeaderBytes(Frame frame) {
  if (!HasQos(frame)) return QosOffset(frame);
  const bool has_ht_control = (frame.U8(1) & 0x80) != 0;
  return QosOffset(frame) + (has_ht_control ? 6 : 2);
}

bool StartsWithSnap(Frame body) { return body.Has(4) && body.U32(0) == 0xaaaa0300; }

// `padded` says that the capture aligned the body to four bytes.
Skipped DecodeDataFrame(Frame frame, bool padded, Decoding& decoding) {
  if (!frame.Has(2)) return Skip::kTruncated;
  if (!IsDataWithBody(frame)) return Skip::kNotIp;
  if ((frame.U8(1) & 0x40) != 0) return Skip::kEncrypted;

  const size_t header_bytes = DataHeaderBytes(frame);
  if (!frame.Has(header_bytes)) return Skip::kTruncated;
  const Frame body = frame.DropOrEmpty(padded ? AlignUp(header_bytes, 4) : header_bytes);
  // Some drivers unpack an aggregate and leave its flag set.
  const bool is_aggregate =
      HasQos(frame) && (frame.U8(QosOffset(frame)) & 0x80) != 0 && !StartsWithSnap(body);
  return is_aggregate ? DecodeWifiSubframe(body, decoding) : DecodeLlc(body, decoding);
}

}  // namespace

Skipped DecodeWifi(Frame frame, Decoding& decoding) {
  return DecodeDataFrame(frame, /*padded=*/false, decoding);
}

std::optional<Frame> ReadableWifiBody(Frame frame) {
  if (!frame.Has(2) || !IsDataWithBody(frame)) return std::nullopt;
  const Frame body = frame.DropOrEmpty(DataHeaderBytes(frame));
  return StartsWithSnap(body) ? std::optional(body) : std::nullopt;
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
