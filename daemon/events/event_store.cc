#include "daemon/events/event_store.h"

#include <algorithm>
#include <bit>

#include "core/structures/batches.h"
#include "daemon/storage/history/coding.h"

namespace hostgraph {
namespace {

constexpr size_t kEventsPerGroup = 1000;

std::string GroupKey(uint64_t first_id) { return KeyOf(KeyKind::kEvents).Fixed(first_id).bytes(); }

// The bits of the byte that follows an event's time.
constexpr uint8_t kHasNewOrigin = 1;  // Otherwise it has that of the event before.
constexpr uint8_t kHasValueNames = 2;

void WriteOrigin(const EventOrigin& origin, Encoder& value) {
  const auto write_names = [&](const std::vector<std::string>& names) {
    value.Varint(names.size());
    for (const std::string& name : names) value.Text(name);
  };
  value.Byte(origin.value_names.empty() ? kHasNewOrigin : kHasNewOrigin | kHasValueNames);
  value.Byte(origin.kind->stored_as).Text(origin.watch);
  write_names(origin.roles);
  if (!origin.value_names.empty()) write_names(origin.value_names);
}

void WriteValue(const Event::Value& named, Encoder& value) {
  value.Byte(static_cast<uint8_t>(named.index()));
  if (const auto* count = std::get_if<uint64_t>(&named)) value.Varint(*count);
  if (const auto* number = std::get_if<double>(&named))
    value.Fixed(std::bit_cast<uint64_t>(*number));
  if (const auto* text = std::get_if<std::string>(&named)) value.Text(*text);
}

std::string EncodeGroup(std::span<const Event> events) {
  Encoder value;
  const EventOrigin* origin = nullptr;
  for (const Event& event : events) {
    value.Varint(event.id - events.front().id).Instant(event.time);
    if (std::exchange(origin, event.origin.get()) == event.origin.get()) {
      value.Byte(0);
    } else {
      WriteOrigin(*origin, value);
    }
    for (const Address host : event.hosts) value.Host(host);
    value.Varint(event.times.size());
    for (const Time time : event.times) value.Instant(time);
    for (const Event::Value& named : event.values) WriteValue(named, value);
  }
  return value.bytes();
}

using Origins = std::vector<std::shared_ptr<const EventOrigin>>;

std::vector<std::string> ReadNames(Decoder& value) {
  std::vector<std::string> names;
  for (uint64_t left = value.Varint(); left > 0; --left) names.emplace_back(value.Text());
  return names;
}

std::shared_ptr<const EventOrigin> ReadOrigin(Decoder& value, uint8_t flags, EventKinds kinds,
                                              Origins& known) {
  const uint8_t number = value.Byte();
  const auto kind = std::ranges::find(kinds, number, &EventKind::stored_as);
  if (kind == kinds.end())
    throw StorageError(fmt::format(
        "a stored event is of the unknown kind {}; a newer hostgraph may have written it", number));
  EventOrigin origin{.kind = *kind, .watch = std::string(value.Text()), .roles = ReadNames(value)};
  if ((flags & kHasValueNames) != 0) origin.value_names = ReadNames(value);
  const auto same =
      std::ranges::find_if(known, [&](const auto& other) { return *other == origin; });
  return same != known.end() ? *same
                             : known.emplace_back(std::make_shared<const EventOrigin>(origin));
}

Event::Value ReadValue(Decoder& value) {
  switch (value.Byte()) {
    case 0:
      return value.Varint();
    case 1:
      return std::bit_cast<double>(value.Fixed());
    case 2:
      return std::string(value.Text());
    default:
      throw StorageError("a stored event has a value of an unknown type");
  }
}

// All that follows its id. `event` still has the origin of the one before.
void ReadEvent(Decoder& value, EventKinds kinds, Origins& origins, Event& event) {
  event.time = value.Instant();
  if (const uint8_t flags = value.Byte(); flags != 0)
    event.origin = ReadOrigin(value, flags, kinds, origins);
  if (!event.origin) throw StorageError("a stored event has no origin");
  event.hosts.resize(event.origin->roles.size());
  for (Address& host : event.hosts) host = value.Host();
  event.times.clear();
  for (uint64_t left = value.Varint(); left > 0; --left) event.times.push_back(value.Instant());
  event.values.resize(event.origin->value_names.size());
  for (Event::Value& named : event.values) named = ReadValue(value);
}

}  // namespace

EventStore::EventStore(const Snapshot& stored, EventKinds kinds,
                       absl::FunctionRef<void(const Event&)> restore) {
  Origins origins;
  stored.Open(Table::kState)
      ->ForEachWithPrefix(KeyOf(KeyKind::kEvents).bytes(), [&](std::string_view key,
                                                               std::string_view bytes) {
        Group& group = groups_.emplace_back(Group{.first_id = Decoder(key).Fixed(), .count = 0});
        Event event;
        for (Decoder value(bytes); !value.done(); ++group.count, ++count_) {
          newest_id_ = event.id = group.first_id + value.Varint();
          ReadEvent(value, kinds, origins, event);
          restore(event);
        }
      });
}

void EventStore::Save(std::span<const Event> events, Changes& changes) {
  ForEachBatch(events, kEventsPerGroup, [&](std::span<const Event> group) {
    changes.Put(Table::kState, GroupKey(group.front().id), EncodeGroup(group));
    groups_.push_back({.first_id = group.front().id, .count = group.size()});
    count_ += group.size();
    newest_id_ = group.back().id;
  });
  while (!groups_.empty() && count_ - groups_.front().count >= EventLog::kMaxEvents) {
    changes.Erase(Table::kState, GroupKey(groups_.front().first_id));
    count_ -= groups_.front().count;
    groups_.pop_front();
  }
}

}  // namespace hostgraph
