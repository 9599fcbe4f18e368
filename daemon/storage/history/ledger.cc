#include "daemon/storage/history/ledger.h"

#include <algorithm>

#include "core/structures/batches.h"
#include "daemon/storage/history/coding.h"

namespace hostgraph {
namespace {

constexpr size_t kChangesPerLock = 1024;
constexpr size_t kKeysPerSweep = 50'000;
constexpr size_t kPairsPerStopCheck = 16'384;

HostPair Sorted(HostPair pair) {
  return {.src = std::min(pair.src, pair.dst), .dst = std::max(pair.src, pair.dst)};
}
Direction DirectionOf(HostPair pair) {
  return pair.src <= pair.dst ? Direction::kOut : Direction::kIn;
}

// Short for IPv4, and still in the order of addresses within a family.
Encoder& AddHost(Encoder& key, Address host) {
  if (!host.IsV4()) return key.Byte(6).Host(host);
  key.Byte(4);
  for (int shift = 24; shift >= 0; shift -= 8) key.Byte(static_cast<uint8_t>(host.low >> shift));
  return key;
}

Address ReadHost(Decoder& key) {
  if (key.Byte() == 6) return key.Host();
  uint32_t bits = 0;
  for (int i = 0; i < 4; ++i) bits = (bits << 8) | key.Byte();
  return Address::V4(bits);
}

// Each pair has a key under both its hosts, for reading a host's peers. The lower one has the
// value.
std::string PairKey(Address host, Address peer) {
  Encoder key = KeyOf(KeyKind::kPair);
  return AddHost(AddHost(key, host), peer).bytes();
}

HostPair ReadPair(std::string_view key_after_kind) {
  Decoder key(key_after_kind);
  return {.src = ReadHost(key), .dst = ReadHost(key)};
}

std::string EncodeSeen(const PerDirection<TimeRange>& seen) {
  Encoder value;
  for (const TimeRange range : {seen.out, seen.in}) {
    // Ticks are whole milliseconds. A length of zero is never.
    value.Varint(range.empty() ? 0 : 1 + ((range.to - range.from) / std::chrono::milliseconds(1)));
    if (!range.empty()) value.Delta(range.from.time_since_epoch() / std::chrono::milliseconds(1));
  }
  return value.bytes();
}

PerDirection<TimeRange> DecodeSeen(std::string_view bytes) {
  Decoder value(bytes);
  const auto next = [&] {
    const uint64_t length = value.Varint();
    if (length == 0) return kNoTime;
    const Time first{std::chrono::milliseconds(value.Delta())};
    return TimeRange{.from = first,
                     .to = first + std::chrono::milliseconds(length - 1) + Duration(1)};
  };
  return {.out = next(), .in = next()};
}

void ForEachPeer(Cursor& state, Address host, PairFilter::PeerVisitor visit) {
  Encoder prefix = KeyOf(KeyKind::kPair);
  state.ForEachWithPrefix(AddHost(prefix, host).bytes(),
                          [&](std::string_view rest, std::string_view /*value*/) {
                            Decoder key(rest);
                            visit(ReadHost(key));
                          });
}

}  // namespace

Ledger::Ledger(const Options& options, const std::shared_ptr<const Snapshot>& stored,
               const StopCheck& must_stop)
    : options_(options),
      stored_(stored),
      filter_(options.filter_bytes, options.seed,
              [&](PairFilter::PairVisitor visit) {
                counters_.pairs = 0;
                stored->Open(Table::kState)
                    ->ForEachWithPrefix(KeyOf(KeyKind::kPair).bytes(),
                                        [&](std::string_view key, std::string_view value) {
                                          if (value.empty()) return;
                                          if (counters_.pairs++ % kPairsPerStopCheck == 0)
                                            ContinueLoading(must_stop);
                                          visit(ReadPair(key));
                                        });
              }),
      recent_(0, PairHash{.hasher = Hasher(~options.seed)}) {}

void Ledger::AddSalvaged(std::string_view key, std::string_view value, const Snapshot& stored,
                         Changes& changes) {
  if (value.empty()) return;
  PerDirection<TimeRange> seen = DecodeSeen(value);
  if (const auto known = stored.Get(Table::kState, key)) {
    const PerDirection<TimeRange> other = DecodeSeen(*known);
    seen = {.out = seen.out.Hull(other.out), .in = seen.in.Hull(other.in)};
  }
  const HostPair pair = ReadPair(key.substr(1));
  if (pair.src != pair.dst) changes.Put(Table::kState, PairKey(pair.dst, pair.src), "");
  changes.Put(Table::kState, key, EncodeSeen(seen));
}

void Ledger::Note(std::span<const TimedRecord> records, Time now,
                  absl::FunctionRef<void(const TimedRecord&)> on_first) {
  ForEachBatch(records, kChangesPerLock, [&](std::span<const TimedRecord> batch) {
    const MutexLock lock(mutex_);
    for (const TimedRecord& timed : batch) {
      const HostPair pair{.src = timed.record.src, .dst = timed.record.dst};
      auto entry = recent_.find(Sorted(pair));
      if (entry == recent_.end()) {
        const std::optional<Entry> stored = Read(Sorted(pair));
        if (!stored && counters_.pairs >= options_.max_pairs) {
          ++counters_.skipped_records;
          continue;
        }
        if (!stored) ++counters_.pairs;
        entry = recent_.emplace(Sorted(pair), stored.value_or(Entry{.is_new = true})).first;
      }
      TimeRange& seen = entry->second.seen[DirectionOf(pair)];
      if (IsForgotten(seen, std::min(timed.tick, now))) {
        seen = kNoTime;
        on_first(timed);
      }
      seen = seen.Hull({.from = timed.tick, .to = timed.tick + Duration(1)});
    }
  });
}

TimeRange Ledger::Find(HostPair pair, Time now) const {
  const SharedLock lock(mutex_);
  const auto recent = recent_.find(Sorted(pair));
  if (recent != recent_.end()) ++counters_.lookups;
  const Entry entry =
      recent != recent_.end() ? recent->second : Read(Sorted(pair)).value_or(Entry{});
  return IsForgotten(entry.seen[DirectionOf(pair)], now) ? kNoTime : entry.seen[DirectionOf(pair)];
}

void Ledger::Store(Changes& changes) const {
  // In key order, RocksDB inserts several times as fast.
  struct Row {
    HostPair pair;
    const Entry* entry;
  };
  const SharedLock lock(mutex_);
  std::vector<Row> rows;
  rows.reserve(2 * recent_.size());
  for (const auto& [pair, entry] : recent_) {
    rows.push_back({.pair = pair, .entry = &entry});
    if (entry.is_new && pair.src != pair.dst)
      rows.push_back({.pair = {.src = pair.dst, .dst = pair.src}, .entry = nullptr});
  }
  std::ranges::sort(rows, {}, &Row::pair);
  for (const auto& [pair, entry] : rows) {
    changes.Put(Table::kState, PairKey(pair.src, pair.dst),
                entry == nullptr ? "" : EncodeSeen(entry->seen));
  }
}

void Ledger::NoteCommitted(const std::shared_ptr<const Snapshot>& stored) {
  SetSnapshot(stored);
  const auto state = stored->Open(Table::kState);
  const auto read_peers = [&](Address host, PairFilter::PeerVisitor visit) {
    ForEachPeer(*state, host, visit);
  };
  // The lock is let go now and then, for lookups. No other thread changes the map meanwhile.
  std::optional<decltype(recent_)::iterator> next;
  while (true) {
    const MutexLock lock(mutex_);
    if (!next) next = recent_.begin();
    for (size_t count = 0; count < kChangesPerLock && *next != recent_.end(); ++count, ++*next) {
      auto& [pair, entry] = **next;
      if (std::exchange(entry.is_new, false)) filter_.Insert(pair, read_peers);
    }
    if (*next != recent_.end()) continue;
    recent_.clear();
    return;
  }
}

std::vector<HostPair> Ledger::FindExpired(Time now, TimeRange& last_seen) {
  const std::string prefix = KeyOf(KeyKind::kPair).bytes();
  const std::string start = std::max(std::exchange(sweep_key_, {}), prefix);
  std::vector<HostPair> expired;
  const SharedLock lock(mutex_);
  const auto state = stored_->Open(Table::kState);
  size_t left = kKeysPerSweep;
  for (bool found = state->Seek(start); found && state->key().starts_with(prefix);
       found = state->Next()) {
    if (left-- == 0) {
      sweep_key_ = state->key();
      break;
    }
    if (state->value().empty()) continue;
    const PerDirection<TimeRange> seen = DecodeSeen(state->value());
    const HostPair pair = ReadPair(state->key().substr(1));
    if (!IsForgotten(seen.out, now) || !IsForgotten(seen.in, now) || recent_.contains(pair))
      continue;
    expired.push_back(pair);
    const Time end = seen.out.Hull(seen.in).to;
    last_seen = last_seen.Hull({.from = end - Duration(1), .to = end});
  }
  return expired;
}

bool Ledger::EraseExpired(Time now, Database& database, RemovalLog& log) {
  TimeRange last_seen = kNoTime;
  const std::vector<HostPair> expired = FindExpired(now, last_seen);
  if (expired.empty()) return sweep_key_.empty();
  Changes changes;
  for (const HostPair pair : expired) {
    changes.Erase(Table::kState, PairKey(pair.src, pair.dst));
    changes.Erase(Table::kState, PairKey(pair.dst, pair.src));
  }

  // From the disk first: a filter that still has a pair is safe, the reverse is not.
  database.Commit(changes);
  log.Note({.range = last_seen, .count = expired.size()});
  const auto stored = database.TakeSnapshot();
  SetSnapshot(stored);
  counters_.pairs -= expired.size();
  const auto state = stored->Open(Table::kState);
  for (const HostPair pair : expired) {
    const MutexLock lock(mutex_);
    filter_.Erase(pair, [&](Address host, PairFilter::PeerVisitor visit) {
      ForEachPeer(*state, host, visit);
    });
  }
  return sweep_key_.empty();
}

void Ledger::SetSnapshot(std::shared_ptr<const Snapshot> stored) {
  const MutexLock lock(mutex_);
  stored_ = std::move(stored);
}

size_t Ledger::MemoryBytes() const {
  const SharedLock lock(mutex_);
  return filter_.MemoryBytes() + (recent_.bucket_count() * sizeof(decltype(recent_)::value_type));
}

std::optional<Ledger::Entry> Ledger::Read(HostPair pair) const {
  ++counters_.lookups;
  if (!filter_.MayHave(pair)) {
    ++counters_.filtered_lookups;
    return std::nullopt;
  }
  if (!stored_) throw StorageError("the database is closed");
  const auto value = stored_->Get(Table::kState, PairKey(pair.src, pair.dst));
  return value ? std::optional(Entry{.seen = DecodeSeen(*value)}) : std::nullopt;
}

}  // namespace hostgraph
