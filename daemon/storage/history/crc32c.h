#pragma once

#include <boost/crc.hpp>
#include <cstdint>
#include <string_view>

namespace hostgraph {

inline uint32_t Crc32c(std::string_view bytes) {
  return boost::crc<32, 0x1edc6f41, 0xffffffff, 0xffffffff, true, true>(bytes.data(), bytes.size());
}

}  // namespace hostgraph
