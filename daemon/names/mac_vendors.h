#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace hostgraph {

// Who was assigned each block of MAC addresses, by the IEEE's registers.
class MacVendors {
 public:
  // Those of Debian's package ieee-data, read at the first call. Without it, no vendor is known.
  static const MacVendors& Installed();

  // Reads the registers' CSV files, as far as the folder has them.
  explicit MacVendors(const std::string& folder);

  // `mac` is as FormatMac writes it.
  std::optional<std::string_view> Find(std::string_view mac) const;

 private:
  struct Block {
    uint64_t key = 0;  // A hex digit of 1, and then the block's own.
    uint32_t name_start = 0;
    uint32_t name_bytes = 0;
  };

  void Add(std::string_view digits, std::string_view vendor);

  std::vector<Block> blocks_;  // By key.
  std::string names_;
};

}  // namespace hostgraph
