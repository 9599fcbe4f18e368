#include "daemon/extract/frame_spool.h"

#include <algorithm>

namespace hostgraph {

Result<> FrameSpool::Add(const CapturedFrame& captured) {
  if (entries_.size() >= max_frames_)
    return Fail("over {} packets would have to be sorted; select fewer, or raise memory_limit",
                max_frames_);
  entries_.push_back({.time = captured.time,
                      .offset = file_.size(),
                      .captured_bytes = static_cast<uint32_t>(captured.frame.captured().size()),
                      .wire_length = static_cast<uint32_t>(captured.frame.wire_length()),
                      .link_type = captured.link_type});
  return file_.Append(captured.frame.captured());
}

Result<> FrameSpool::Sort() {
  std::ranges::sort(entries_, {},
                    [](const Entry& entry) { return std::pair(entry.time, entry.offset); });
  return file_.Flush();
}

Result<CapturedFrame> FrameSpool::Read(size_t index) {
  const Entry& entry = entries_[index];
  last_read_.resize(entry.captured_bytes);
  return file_.ReadAt(entry.offset, last_read_).map([&] {
    return CapturedFrame{.time = entry.time,
                         .link_type = entry.link_type,
                         .frame = Frame(last_read_, entry.wire_length)};
  });
}

}  // namespace hostgraph
