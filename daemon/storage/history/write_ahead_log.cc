#include "daemon/storage/history/write_ahead_log.h"

#include <bit>
#include <boost/endian/conversion.hpp>
#include <fstream>
#include <optional>

#include "daemon/storage/history/crc32c.h"

namespace hostgraph {
namespace {

// A log is a run of blocks, and a record is one fragment in each block that it touches. A
// fragment's header has a checksum of 4 bytes, a length of 2 and a type of 1.
constexpr size_t kLogBlockBytes = 32768;
constexpr size_t kHeaderBytes = 7;
constexpr size_t kTypeAt = 6;
constexpr uint32_t kChecksumMask = 0xa282ead8;

constexpr uint8_t kOnlyFragment = 1;
constexpr uint8_t kFirstFragment = 2;
constexpr uint8_t kLastFragment = 4;

// The payload of the fragment that `bytes` start with, if they start with a sound one.
std::optional<std::string_view> PayloadAt(std::string_view bytes) {
  const auto* header = reinterpret_cast<const uint8_t*>(bytes.data());
  const size_t length = boost::endian::load_little_u16(header + 4);
  const uint8_t type = header[kTypeAt];
  if (type < kOnlyFragment || type > kLastFragment || kHeaderBytes + length > bytes.size())
    return std::nullopt;
  const uint32_t checksum = std::rotr(Crc32c(bytes.substr(kTypeAt, 1 + length)), 15);
  if (checksum + kChecksumMask != boost::endian::load_little_u32(header)) return std::nullopt;
  return bytes.substr(kHeaderBytes, length);
}

}  // namespace

void LogReader::Read(const std::string& path, RecordVisitor visit) {
  std::ifstream file(path, std::ios::binary);
  std::string block(kLogBlockBytes, '\0');
  while (file.read(block.data(), kLogBlockBytes) || file.gcount() > 0)
    ReadBlock(std::string_view(block).substr(0, static_cast<size_t>(file.gcount())), visit);
  if (!file.eof()) damage_ = LogDamage::kInside;  // There is no telling what follows.
  if (is_inside_record_) NoteDamage();
}

void LogReader::ReadBlock(std::string_view block, RecordVisitor visit) {
  const bool may_be_padded = block.size() == kLogBlockBytes;
  while (block.size() >= kHeaderBytes) {
    const std::optional<std::string_view> payload = PayloadAt(block);
    if (payload) {
      TakeFragment(static_cast<uint8_t>(block[kTypeAt]), *payload, visit);
    } else {
      NoteDamage();
    }
    block.remove_prefix(payload ? kHeaderBytes + payload->size() : 1);
  }
  if (!block.empty() && !may_be_padded) NoteDamage();
}

void LogReader::TakeFragment(uint8_t type, std::string_view payload, RecordVisitor visit) {
  const bool is_first = type == kOnlyFragment || type == kFirstFragment;
  if (is_first == is_inside_record_) NoteDamage();
  if (is_first) record_.clear();
  if (!is_first && !is_inside_record_) return;
  record_ += payload;
  is_inside_record_ = type != kOnlyFragment && type != kLastFragment;
  if (is_inside_record_) return;
  if (damage_ != LogDamage::kNone) damage_ = LogDamage::kInside;
  visit(record_);
}

void LogReader::NoteDamage() {
  is_inside_record_ = false;
  if (damage_ == LogDamage::kNone) damage_ = LogDamage::kTornEnd;
}

}  // namespace hostgraph
