#include "daemon/events/event_store.h"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <span>
#include <utility>

#include "daemon/storage/history/coding.h"

namespace hostgraph {
namespace {

std::string GroupKey(uint64_t base_id) { return KeyOf(KeyKind::kEvents).Fixed(base_id).bytes(); }

// The bits of the byte that follows an event's time.
constexpr uint8_t kHasNewOrigin = 1;  // Otherwise it has that of the event before.
constexpr uint8_t kHasValueNames = 2;
constexpr uint8_t kIsSurplus = 4;

void WriteOrigin(const EventOrigin& origin, Encoder& value) {
  const auto write_names = [&](const std::vector<std::string>& names) {
    value.Varint(names.size());
    for (const std::string& name : names) value.Text(name);
  };
  value.Byte(origin.kind->stored_as).Text(origin.watch);
  write_names(origin.roles);
  if (!origin.value_names.empty()) write_names(origin.value_names);
}

std::string EncodeGroup(uint64_t base_id, std::span<const PackedEvent> events) {
  std::string bytes;
  const EventOrigin* origin = nullptr;
  for (const PackedEvent& event : events) {
    const bool has_new_origin = std::exchange(origin, event.origin.get()) != event.origin.get();
    uint8_t flags = event.is_surplus ? kIsSurplus : 0;
    if (has_new_origin) flags |= kHasNewOrigin;
    if (has_new_origin && !origin->value_names.empty()) flags |= kHasValueNames;
    Encoder head;
    head.Varint(event.id - base_id).Instant(event.time).Byte(flags);
    if (has_new_origin) WriteOrigin(*origin, head);
    bytes.append(head.bytes()).append(event.contents);
  }
  return bytes;
}

std::string EncodeLosses(const EventLog::Losses& losses) {
  Encoder value;
  value.Varint(losses.of_any_quota);
  for (const auto& [kind, watch, newest_id] : losses.of_quotas)
    value.Byte(kind->stored_as).Text(watch).Varint(newest_id);
  return value.bytes();
}

const EventKind* ReadKind(Decoder& value, EventKinds kinds) {
  const uint8_t number = value.Byte();
  const auto kind = std::ranges::find(kinds, number, &EventKind::stored_as);
  if (kind == kinds.end())
    throw StorageError(fmt::format(
        "a stored event is of the unknown kind {}; a newer hostgraph may have written it", number));
  return *kind;
}

EventLog::Losses DecodeLosses(std::string_view bytes, EventKinds kinds) {
  Decoder value(bytes);
  EventLog::Losses losses{.of_any_quota = value.Varint()};
  while (!value.done()) {
    losses.of_quotas.push_back({.kind = ReadKind(value, kinds),
                                .watch = std::string(value.Text()),
                                .newest_id = value.Varint()});
  }
  return losses;
}

using Origins = std::vector<std::shared_ptr<const EventOrigin>>;

std::vector<std::string> ReadNames(Decoder& value) {
  std::vector<std::string> names;
  for (uint64_t left = value.Varint(); left > 0; --left) names.emplace_back(value.Text());
  return names;
}

std::shared_ptr<const EventOrigin> ReadOrigin(Decoder& value, uint8_t flags, EventKinds kinds,
                                              Origins& known) {
  EventOrigin origin{.kind = ReadKind(value, kinds),
                     .watch = std::string(value.Text()),
                     .roles = ReadNames(value)};
  if ((flags & kHasValueNames) != 0) origin.value_names = ReadNames(value);
  const auto same =
      std::ranges::find_if(known, [&](const auto& other) { return *other == origin; });
  return same != known.end() ? *same
                             : known.emplace_back(std::make_shared<const EventOrigin>(origin));
}

std::vector<PackedEvent> DecodeGroup(uint64_t base_id, std::string_view bytes, EventKinds kinds,
                                     Origins& origins) {
  std::vector<PackedEvent> events;
  Event event;
  for (Decoder value(bytes); !value.done();) {
    event.id = base_id + value.Varint();
    event.time = value.Instant();
    const uint8_t flags = value.Byte();
    if ((flags & kHasNewOrigin) != 0) event.origin = ReadOrigin(value, flags, kinds, origins);
    if (!event.origin) throw StorageError("a stored event has no origin");
    ReadEventContents(value, event);
    events.emplace_back(PackedEvent::Of(event)).is_surplus = (flags & kIsSurplus) != 0;
  }
  return events;
}

}  // namespace

EventStore::EventStore(const Snapshot& stored, EventKinds kinds, EventLog& log) : log_(log) {
  // Only a store that has this key has its events in blocks.
  const std::optional<std::string> losses =
      stored.Get(Table::kState, KeyOf(KeyKind::kEventLosses).bytes());
  Origins origins;
  std::optional<uint64_t> first_id;
  stored.Open(Table::kState)
      ->ForEachWithPrefix(KeyOf(KeyKind::kEvents).bytes(),
                          [&](std::string_view key, std::string_view bytes) {
                            const uint64_t base_id = Decoder(key).Fixed();
                            if (!losses) groups_to_erase_.push_back(base_id);
                            for (PackedEvent& event : DecodeGroup(base_id, bytes, kinds, origins)) {
                              // A repair may bring back a group that blocks have replaced.
                              if (losses && EventLog::BlockOf(event.id) != base_id) continue;
                              if (!first_id) first_id = event.id;
                              if (!losses) blocks_to_write_.insert(EventLog::BlockOf(event.id));
                              log_.Restore(std::move(event));
                            }
                          });

  if (losses) {
    stored_losses_ = *losses;
    log_.Restore(DecodeLosses(stored_losses_, kinds));
  } else if (first_id) {
    // All kinds shared one quota then, so the ids before the first may have been of any.
    log_.Restore(EventLog::Losses{.of_any_quota = *first_id - 1});
  }
}

void EventStore::Save(Changes& changes) {
  for (const uint64_t base_id : std::exchange(groups_to_erase_, {}))
    changes.Erase(Table::kState, GroupKey(base_id));
  blocks_to_write_.merge(log_.TakeChangedBlocks());
  for (const uint64_t block : std::exchange(blocks_to_write_, {})) {
    const std::vector<PackedEvent> events = log_.ReadBlock(block);
    if (events.empty()) {
      changes.Erase(Table::kState, GroupKey(block));
    } else {
      changes.Put(Table::kState, GroupKey(block), EncodeGroup(block, events));
    }
  }
  // Read last, so that it covers whatever the blocks lack.
  std::string losses = EncodeLosses(log_.losses());
  if (losses == stored_losses_) return;
  changes.Put(Table::kState, KeyOf(KeyKind::kEventLosses).bytes(), losses);
  stored_losses_ = std::move(losses);
}

}  // namespace hostgraph
