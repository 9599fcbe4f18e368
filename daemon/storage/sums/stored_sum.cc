#include "daemon/storage/sums/stored_sum.h"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <vector>

#include "core/model/text.h"
#include "daemon/system/log.h"

namespace hostgraph {
namespace {

constexpr auto kKindNames = std::to_array<std::string_view>({"day", "hour", "minutes"});

}  // namespace

std::string StoredSum::FileName(SumKey key, uint64_t fingerprint, size_t bytes) {
  return fmt::format("{}-{}-{:016x}{}", kKindNames.at(static_cast<size_t>(key.kind)),
                     key.start.time_since_epoch() / std::chrono::seconds(1), fingerprint,
                     bytes == 0 ? ".none" : "");
}

std::shared_ptr<StoredSum> StoredSum::OfFile(const std::string& folder, std::string_view name,
                                             size_t bytes) {
  const std::vector<std::string_view> parts = Split(name, '-');
  if (parts.size() != 3) return nullptr;
  const auto* kind = std::ranges::find(kKindNames, parts[0]);
  const Result<Time> start = ParseTime(parts[1]);
  if (kind == kKindNames.end() || !start) return nullptr;
  const SumKey key{.kind = static_cast<SumKind>(kind - kKindNames.begin()), .start = *start};
  uint64_t fingerprint = 0;
  std::from_chars(parts[2].begin(), parts[2].end(), fingerprint, 16);
  if (FileName(key, fingerprint, bytes) != name) return nullptr;
  return std::make_shared<StoredSum>(folder, key, fingerprint, bytes);
}

StoredSum::~StoredSum() {
  if (is_discarded_) unlink(path_.c_str());
}

void StoredSum::ThrowDamaged(std::string_view cause) const {
  const std::string message = fmt::format("the sum {} {}", Printable(path_), cause);
  if (!is_damaged_.exchange(true))
    Log(LogLevel::kWarning, "{}; no traffic is lost, as the journal has it", message);
  throw DamagedSum(message);
}

}  // namespace hostgraph
