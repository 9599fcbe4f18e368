#include "daemon/names/inventory.h"

#include <algorithm>
#include <set>
#include <string_view>
#include <utility>

#include "core/model/text.h"
#include "daemon/names/inventory_parser.h"
#include "daemon/names/text_file.h"

namespace hostgraph {
namespace {

// Keeps the first of each, and their order.
std::vector<Inventory::Entry> WithoutRepeats(const std::vector<Inventory::Entry>& by_host) {
  std::vector<Inventory::Entry> entries;
  entries.reserve(by_host.size());
  std::set<std::string_view> names_of_host;
  for (const Inventory::Entry& entry : by_host) {
    if (!entries.empty() && entries.back().host != entry.host) names_of_host.clear();
    if (names_of_host.insert(entry.name).second) entries.push_back(entry);
  }
  return entries;
}

}  // namespace

Result<Inventory> Inventory::Load(const std::string& path, size_t memory_bytes) {
  Inventory inventory;
  std::vector<Entry> entries;
  InventoryParser parser([&](Address host, std::string name) {
    inventory.memory_bytes_ += sizeof(Entry) + name.capacity();
    if (inventory.memory_bytes_ <= memory_bytes)
      entries.push_back({.host = host, .name = std::move(name)});
  });
  const Result<> read = ForEachLineOf(path, kMaxFileBytes, [&](const Line& line) -> Result<> {
    Result<> taken = parser.Take(line.text);
    if (inventory.memory_bytes_ <= memory_bytes) return taken;
    return Fail("this many names need a higher memory_limit");
  });
  if (!read) return tl::unexpected(read.error());
  if (const Result<> whole = parser.Finish(); !whole)
    return Fail("{}: {}", Printable(path), whole.error());
  std::ranges::stable_sort(entries, {}, &Entry::host);
  inventory.entries_ = WithoutRepeats(entries);
  return inventory;
}

std::span<const Inventory::Entry> Inventory::EntriesOf(Address host) const {
  return std::ranges::equal_range(entries_, host, {}, &Entry::host);
}

}  // namespace hostgraph
