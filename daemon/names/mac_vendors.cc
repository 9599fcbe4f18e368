#include "daemon/names/mac_vendors.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <filesystem>
#include <system_error>

#include "config/settings.h"
#include "core/model/text.h"
#include "daemon/inputs/logs/syntax/delimited.h"
#include "daemon/names/text_file.h"
#include "daemon/system/log.h"

namespace hostgraph {
namespace {

std::optional<uint64_t> BlockKeyOf(std::string_view digits) {
  constexpr size_t kMacDigits = 12;
  uint64_t value = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), value, 16);
  if (error != std::errc() || end != digits.end() || digits.size() > kMacDigits)
    return std::nullopt;
  return (uint64_t{1} << (4 * digits.size())) | value;
}

}  // namespace

const MacVendors& MacVendors::Installed() {
  static const MacVendors installed("/usr/share/ieee-data");
  return installed;
}

MacVendors::MacVendors(const std::string& folder) {
  DelimitedLine row;
  for (const std::string_view file : {"oui", "mam", "oui36", "iab"}) {
    const std::string path = fmt::format("{}/{}.csv", folder, file);
    std::error_code ignored;
    if (!std::filesystem::exists(path, ignored)) continue;
    const Result<> read = ForEachLineOf(path, MiB(16), [&](const Line& line) -> Result<> {
      if (row.Split(line.text, ',') && row.cells().size() >= 3) Add(row.cells()[1], row.cells()[2]);
      return {};
    });
    if (!read) Log(LogLevel::kWarning, "some MAC addresses will lack a vendor: {}", read.error());
  }
  std::ranges::stable_sort(blocks_, {}, &Block::key);
  blocks_.shrink_to_fit();
  names_.shrink_to_fit();
}

std::optional<std::string_view> MacVendors::Find(std::string_view mac) const {
  std::string digits(mac);
  std::erase(digits, ':');
  for (const size_t length : {9U, 7U, 6U}) {
    const uint64_t key = BlockKeyOf(digits.substr(0, length)).value_or(0);
    const auto block = std::ranges::lower_bound(blocks_, key, {}, &Block::key);
    if (block != blocks_.end() && block->key == key)
      return std::string_view(names_).substr(block->name_start, block->name_bytes);
  }
  return std::nullopt;
}

void MacVendors::Add(std::string_view digits, std::string_view vendor) {
  const std::optional<uint64_t> key = BlockKeyOf(digits);
  // The first is a holder that is kept secret, the second a block that is split into smaller ones.
  if (!key || vendor == "Private" || vendor == "IEEE Registration Authority") return;
  const std::string name = Printable(Trim(vendor));
  blocks_.push_back({.key = *key,
                     .name_start = static_cast<uint32_t>(names_.size()),
                     .name_bytes = static_cast<uint32_t>(name.size())});
  names_ += name;
}

}  // namespace hostgraph
