#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <utility>
#include <vector>

#include "daemon/extract/captured_frame.h"
#include "daemon/system/temporary_file.h"

namespace hostgraph {

// Frames that wait in a temporary file, so that they can be read in time order however they came.
class FrameSpool {
 public:
  // What it knows of a frame without reading it.
  struct Entry {
    Time time;
    uint64_t offset = 0;
    uint32_t captured_bytes = 0;
    uint32_t wire_length = 0;
    uint32_t link_type = 0;
  };

  FrameSpool(TemporaryFile file, size_t max_frames)
      : file_(std::move(file)), max_frames_(max_frames) {}

  Result<> Add(const CapturedFrame& captured);

  // After the last Add. Frames of the same time keep their order.
  Result<> Sort();

  const std::deque<Entry>& entries() const { return entries_; }

  // The frame is valid until the next call.
  Result<CapturedFrame> Read(size_t index);

 private:
  TemporaryFile file_;
  size_t max_frames_;
  std::deque<Entry> entries_;
  std::vector<uint8_t> last_read_;
};

}  // namespace hostgraph
