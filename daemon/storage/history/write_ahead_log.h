#pragma once

#include <absl/functional/function_ref.h>

#include <cstdint>
#include <string>
#include <string_view>

namespace hostgraph {

enum class LogDamage : uint8_t {
  kNone,
  kTornEnd,  // No whole record follows the damage. A power cut leaves this.
  kInside,
};

// Reads RocksDB's write-ahead logs. RocksDB has no public reader for them, and its own gives up the
// rest of a 32 KiB block at the first bad byte, so it cannot tell a torn end from worse damage.
class LogReader {
 public:
  using RecordVisitor = absl::FunctionRef<void(std::string_view)>;

  // Visits each whole record. The logs of a database are to be read oldest first.
  void Read(const std::string& path, RecordVisitor visit);

  // Of all that were read, taken as one log.
  LogDamage damage() const { return damage_; }

 private:
  void ReadBlock(std::string_view block, RecordVisitor visit);
  void TakeFragment(uint8_t type, std::string_view payload, RecordVisitor visit);
  void NoteDamage();

  LogDamage damage_ = LogDamage::kNone;
  bool is_inside_record_ = false;
  std::string record_;
};

}  // namespace hostgraph
