#include "daemon/storage/sums/sum_folder.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "daemon/storage/history/folder.h"
#include "daemon/storage/sums/sum_file.h"
#include "daemon/storage/sums/summing.h"
#include "daemon/system/log.h"

namespace hostgraph {
namespace {

// Newest day first, as that is asked about most. Within a day, the hours before their sum.
bool IsMadeBefore(SumKey a, SumKey b) {
  const auto rank = [](SumKey key) {
    return std::tuple(Floor(key.start, PeriodOf(SumKind::kDay)), key.kind, key.start);
  };
  return rank(a) > rank(b);
}

}  // namespace

SumFolder::SumFolder(Options options, Time saved_until)
    : options_(std::move(options)),
      path_(HistoryFolder::SumsIn(options_.history)),
      first_saved_until_(saved_until),
      memory_(options_.memory_bytes) {
  const auto files = HistoryFolder::FilesIn(path_);
  if (!files) return;
  for (const auto& [name, bytes] : *files) {
    const auto sum = StoredSum::OfFile(path_, name, bytes);
    if (sum && !sums_.emplace(sum->key(), sum).second) leftovers_.push_back(sum);
  }
}

std::vector<SumKey> SumFolder::Review(const Catalog& catalog) {
  const std::map<SumKey, PeriodState> periods = SurveyPeriods(catalog);
  const auto agrees = [&](SumKey key, uint64_t fingerprint) {
    const auto period = periods.find(key);
    return period != periods.end() && period->second.fingerprint == fingerprint;
  };
  std::erase_if(too_large_, [&](const auto& entry) { return !agrees(entry.first, entry.second); });
  std::erase_if(sums_, [&](const auto& entry) {
    const StoredSum& sum = *entry.second;
    if (!agrees(sum.key(), sum.fingerprint())) {
      sum.Discard();
      return true;
    }
    if (!sum.is_damaged()) return false;
    // At once, because the one that replaces it has the same name.
    unlink(sum.path().c_str());
    ++damaged_sums_;
    return true;
  });
  for (const auto& sum : std::exchange(leftovers_, {})) {
    if (!agrees(sum->key(), sum->fingerprint()) || !sums_.emplace(sum->key(), sum).second)
      sum->Discard();
  }
  KeepToHalfTheStore(periods);

  std::vector<SumKey> due;
  const TimeRange held = catalog.Held();
  for (const auto& [key, state] : periods) {
    if (IsDue(key, state, catalog, held)) due.push_back(key);
  }
  std::ranges::sort(due, IsMadeBefore);
  return due;
}

void SumFolder::Make(SumKey key, const std::shared_ptr<const JournalSnapshot>& journal,
                     const StopCheck& must_stop) {
  const Catalog& catalog = journal->catalog();
  const std::map<SumKey, PeriodState> periods = SurveyPeriods(catalog);
  const auto period = periods.find(key);
  if (period == periods.end() || !IsDue(key, period->second, catalog, catalog.Held())) return;
  const uint64_t fingerprint = period->second.fingerprint;

  const size_t room = RoomFor(key);
  SumFileWriter file(path_, key, fingerprint, catalog.resolution);
  Budget budget(&memory_, [&]() -> std::optional<Shortfall> {
    if (must_stop() || file.bytes() >= room) return Shortfall::kAbandoned;
    return std::nullopt;
  });
  bool fits = true;
  try {
    SumPeriod(
        SummedJournal(journal, sums_), key, budget,
        [&](const SortedPair& pair, std::span<const LabelSum> sums) { file.Add(pair, sums); });
  } catch (const std::bad_alloc&) {
    fits = false;
  }
  if (!fits || file.bytes() >= room) {
    if (too_large_.empty()) {
      Log(LogLevel::kWarning,
          "some of the history stays without sums, so long ranges are slower; raise {}",
          fits ? "history.max_size" : "memory_limit");
    }
    too_large_[key] = fingerprint;
  } else if (!budget.shortfall()) {
    sums_[key] = file.Finish();
    KeepToHalfTheStore(periods);
  }
}

size_t SumFolder::DiskBytes() const {
  size_t bytes = 0;
  for (const auto& [key, sum] : sums_) bytes += sum->bytes();
  return bytes;
}

size_t SumFolder::CountLeftOut() const {
  return too_large_.size() +
         std::ranges::count_if(sums_, [](const auto& entry) { return entry.second->bytes() == 0; });
}

bool SumFolder::IsDue(SumKey key, const PeriodState& state, const Catalog& catalog,
                      TimeRange held) const {
  const bool is_settled = state.is_merged && key.period().to <= catalog.saved_until;
  const bool is_expiring = !catalog.expired.empty() && key.start < held.from;
  const bool pays =
      state.records >= options_.least_records &&
      state.records * kMostReadPerRecord >= static_cast<double>(state.records_to_read);
  return is_settled && !is_expiring && pays && !sums_.contains(key) && !too_large_.contains(key);
}

// Retention starts at nine tenths of the limit. Sums of what was there already stay below that, so
// that an upgrade costs no traffic.
size_t SumFolder::RoomFor(SumKey key) const {
  const bool is_of_earlier_run = key.period().to <= first_saved_until_;
  const size_t limit = is_of_earlier_run ? options_.max_bytes / 10 * 8 : options_.max_bytes;
  return limit - std::min(limit, DatabaseBytes() + DiskBytes());
}

size_t SumFolder::DatabaseBytes() const {
  const std::string folder = HistoryFolder::DatabaseIn(options_.history);
  const std::optional<size_t> bytes = HistoryFolder::BytesIn(folder);
  if (!bytes) throw StorageError(folder + " cannot be listed");
  return *bytes;
}

// Those go first that are the largest for their records, and so save the least.
void SumFolder::KeepToHalfTheStore(const std::map<SumKey, PeriodState>& periods) {
  const size_t allowed = DatabaseBytes() / 2;
  const auto bytes_per_record = [&](const StoredSums::value_type& entry) {
    const auto period = periods.find(entry.first);
    return static_cast<double>(entry.second->bytes()) /
           (period == periods.end() ? 1 : period->second.records + 1);
  };
  while (DiskBytes() > allowed) {
    auto& [key, sum] = *std::ranges::max_element(sums_, {}, bytes_per_record);
    sum->Discard();
    sum = std::make_shared<StoredSum>(path_, key, sum->fingerprint(), 0);
    // Without this empty file, the next run only makes the sum in vain.
    const Descriptor mark(open(sum->path().c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, S_IRUSR));
  }
}

}  // namespace hostgraph
