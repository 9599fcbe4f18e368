#pragma once

#include "daemon/inputs/frames/decoding.h"

// Ethernet, and what can stand between it and IP.
namespace hostgraph {

Skipped DecodeEthernet(Frame frame, Decoding& decoding);
Skipped DecodeEtherType(uint16_t type, Frame payload, Decoding& decoding);
Skipped DecodeLlc(Frame frame, Decoding& decoding);
Skipped DecodeMpls(Frame frame, Decoding& decoding);
Skipped DecodePpp(Frame frame, Decoding& decoding);
Skipped DecodePppoe(Frame frame, Decoding& decoding);

// For a header of fixed length with an EtherType in it.
template <size_t kHeaderBytes, size_t kTypeOffset>
Skipped DecodeTypedHeader(Frame frame, Decoding& decoding) {
  if (!frame.Has(kHeaderBytes)) return Skip::kTruncated;
  return DecodeEtherType(frame.U16(kTypeOffset), frame.Drop(kHeaderBytes), decoding);
}

}  // namespace hostgraph
