#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>

#include "core/model/address.h"
#include "core/model/result.h"

namespace hostgraph {

// A MaxMind DB file. It works on a copy in memory, so the file may be overwritten. Thread-safe.
class MaxMindDatabase {
 public:
  enum class Content : uint8_t { kAsn, kCountry };

  // Nothing for what the database does not have.
  struct Record {
    std::optional<uint32_t> asn;
    std::optional<std::string> organization;
    std::optional<std::string> country;  // As in ISO 3166-1: "SE".
  };

  // Fails if the file does not have that content. The error names the file.
  static Result<MaxMindDatabase> Open(const std::string& path, Content content,
                                      size_t memory_bytes);

  Record Find(Address host) const;
  size_t MemoryBytes() const;

 private:
  struct Handle;

  std::shared_ptr<const Handle> handle_;
};

}  // namespace hostgraph
