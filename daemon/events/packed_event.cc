#include "daemon/events/packed_event.h"

#include <bit>
#include <variant>

#include "daemon/storage/history/coding.h"

namespace hostgraph {
namespace {

void WriteValue(const Event::Value& value, Encoder& contents) {
  contents.Byte(static_cast<uint8_t>(value.index()));
  if (const auto* count = std::get_if<uint64_t>(&value)) contents.Varint(*count);
  if (const auto* number = std::get_if<double>(&value))
    contents.Fixed(std::bit_cast<uint64_t>(*number));
  if (const auto* text = std::get_if<std::string>(&value)) contents.Text(*text);
  if (const auto* flag = std::get_if<bool>(&value)) contents.Byte(*flag ? 1 : 0);
}

Event::Value ReadValue(Decoder& contents) {
  switch (contents.Byte()) {
    case 0:
      return contents.Varint();
    case 1:
      return std::bit_cast<double>(contents.Fixed());
    case 2:
      return std::string(contents.Text());
    case 3:
      return contents.Byte() != 0;
    default:
      throw StorageError("a stored event has a value of an unknown type");
  }
}

}  // namespace

PackedEvent PackedEvent::Of(const Event& event) {
  Encoder contents;
  for (const Address host : event.hosts) contents.Host(host);
  contents.Varint(event.times.size());
  for (const Time witness : event.times) contents.Instant(witness);
  for (const Event::Value& value : event.values) WriteValue(value, contents);
  return {.id = event.id, .time = event.time, .origin = event.origin, .contents = contents.bytes()};
}

Event PackedEvent::Unpack() const {
  Event event{.id = id, .time = time, .origin = origin, .hosts = {}};
  Decoder decoder(contents);
  ReadEventContents(decoder, event);
  return event;
}

void PackedEvent::ForEachHost(absl::FunctionRef<void(Address)> visit) const {
  Decoder decoder(contents);
  for (size_t left = origin->roles.size(); left > 0; --left) visit(decoder.Host());
}

size_t PackedEvent::MemoryBytes() const {
  constexpr size_t kOverhead = 32;  // The allocator's, and its place in a queue.
  return sizeof(*this) + kOverhead + contents.size();
}

void ReadEventContents(Decoder& contents, Event& event) {
  event.hosts.resize(event.origin->roles.size());
  for (Address& host : event.hosts) host = contents.Host();
  event.times.clear();
  for (uint64_t left = contents.Varint(); left > 0; --left)
    event.times.push_back(contents.Instant());
  event.values.resize(event.origin->value_names.size());
  for (Event::Value& value : event.values) value = ReadValue(contents);
}

}  // namespace hostgraph
