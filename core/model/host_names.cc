#include "core/model/host_names.h"

#include <xxhash.h>

#include <boost/unordered/unordered_flat_map.hpp>

#include "core/model/text.h"
#include "core/sync/mutex.h"

namespace hostgraph::host_names {
namespace {

// With its share of a map that is doubling.
constexpr size_t kBytesPerEntry = 160;

struct Table {
  Mutex mutex;
  boost::unordered_flat_map<Address, std::string> names ABSL_GUARDED_BY(mutex);
  size_t bytes ABSL_GUARDED_BY(mutex) = 0;
  size_t limit ABSL_GUARDED_BY(mutex) = SIZE_MAX;
};

Table& TheTable() {
  static Table table;
  return table;
}

Result<Address> AddressOfName(std::string_view name) {
  if (name.empty() || name.size() > kMaxNameBytes) {
    return Fail("the name {} must have 1 to {} bytes", Quoted(name), kMaxNameBytes);
  }
  if (name != Printable(name)) return Fail("the name {} is not printable UTF-8", Quoted(name));
  const XXH128_hash_t hash = XXH3_128bits(name.data(), name.size());
  return Address{.high = (Address::kNameBlock << 48) | (hash.high64 >> 16), .low = hash.low64};
}

}  // namespace

Result<Address> Learn(std::string_view text) {
  if (const auto address = Address::TryParse(text)) return *address;
  auto address = AddressOfName(text);
  if (!address) return address;

  Table& table = TheTable();
  const MutexLock lock(table.mutex);
  if (const auto known = table.names.find(*address); known != table.names.end()) {
    if (known->second == text) return address;
    return Fail("the names {} and {} have the same hash", Quoted(text), Quoted(known->second));
  }
  if (table.bytes + kBytesPerEntry + text.size() > table.limit) {
    return Fail("there is no room for the name {}; raise memory_limit", Quoted(text));
  }
  table.bytes += kBytesPerEntry + text.size();
  table.names.emplace(*address, text);
  return address;
}

Result<Address> Parse(std::string_view text) {
  auto address = Address::Parse(text);
  return address || MemoryBytes() == 0 ? address : AddressOfName(text);
}

std::optional<Address> Find(std::string_view name) {
  const Result<Address> address = AddressOfName(name);
  return address && NameOf(*address) ? std::optional(*address) : std::nullopt;
}

std::optional<std::string> NameOf(Address address) {
  Table& table = TheTable();
  const MutexLock lock(table.mutex);
  const auto known = table.names.find(address);
  return known == table.names.end() ? std::nullopt : std::optional(known->second);
}

void SetMemoryLimit(size_t bytes) {
  Table& table = TheTable();
  const MutexLock lock(table.mutex);
  table.limit = bytes;
}

size_t MemoryBytes() {
  Table& table = TheTable();
  const MutexLock lock(table.mutex);
  return table.bytes;
}

}  // namespace hostgraph::host_names
