#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "core/model/result.h"
#include "daemon/system/descriptor.h"

namespace hostgraph {

// A nameless file in $TMPDIR, which goes with this object.
class TemporaryFile {
 public:
  static Result<TemporaryFile> Create();

  // What is free on the disk of $TMPDIR. As good as endless, if that cannot be told.
  static uint64_t FreeBytes();

  Result<> Append(std::span<const uint8_t> bytes);

  // Before anything is read.
  Result<> Flush();

  Result<> ReadAt(uint64_t offset, std::span<uint8_t> bytes) const;

  // By which this process can open it anew.
  std::string path() const;
  uint64_t size() const { return size_; }

 private:
  explicit TemporaryFile(Descriptor file) : file_(std::move(file)) {}

  Result<> Write(std::span<const uint8_t> bytes);

  Descriptor file_;
  std::vector<uint8_t> unwritten_;
  uint64_t size_ = 0;
};

}  // namespace hostgraph
