#include "daemon/inputs/names/dns_message.h"

#include <algorithm>
#include <charconv>
#include <ranges>
#include <system_error>
#include <utility>

#include "core/model/text.h"

namespace hostgraph {
namespace {

constexpr size_t kLongestDnsName = 253;
constexpr size_t kLongestLabel = 63;
constexpr int kMaxPointers = 32;  // In one name. It ends a loop.
constexpr uint8_t kPointerBits = 0xc0;

// False for a kind of record that holds no name, or data that does not fit its kind.
bool ReadRecordData(std::string_view data, std::string_view message, DnsResponse::Record& record) {
  using enum DnsResponse::Type;
  FieldReader reader(data);
  if (record.has_address()) {
    record.address = record.type == kA ? reader.V4() : reader.V6();
    return !reader.is_cut() && !reader.has_more();
  }
  if (record.type != kCname && record.type != kPtr) return false;
  record.target = Lowercase(ReadDnsName(reader, message).value_or(""));
  return !record.target.empty();
}

// The number that `count` labels spell, with its lowest digit first.
std::optional<__uint128_t> ReversedNumber(std::string_view labels, size_t count, int base,
                                          int digit_bits) {
  const std::vector<std::string_view> digits = Split(labels, '.');
  if (digits.size() != count) return std::nullopt;
  __uint128_t number = 0;
  for (const std::string_view text : std::views::reverse(digits)) {
    uint32_t digit = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), digit, base);
    if (error != std::errc() || end != text.end() || digit >> digit_bits != 0) return std::nullopt;
    number = (number << digit_bits) | digit;
  }
  return number;
}

}  // namespace

std::optional<DnsResponse> DnsResponse::Parse(std::string_view message, Sections sections) {
  constexpr uint16_t kIsResponse = 0x8000;
  constexpr uint16_t kOpcodeAndResult = 0x780f;
  constexpr uint16_t kIsAuthoritative = 0x0400;
  constexpr uint16_t kClassBits = 0x7fff;  // mDNS has a flag in the highest.
  constexpr uint16_t kInternetClass = 1;

  FieldReader reader(message);
  reader.Skip(2);
  const uint16_t flags = reader.U16();
  const size_t questions = reader.U16();
  const size_t answers = reader.U16();
  const size_t first_additional = answers + reader.U16();
  const size_t all_records = first_additional + reader.U16();
  const size_t count = sections == Sections::kAnswers ? answers : all_records;
  if ((flags & (kIsResponse | kOpcodeAndResult)) != kIsResponse || count == 0 ||
      questions > kMaxRecords)
    return std::nullopt;

  DnsResponse response{.is_authoritative = (flags & kIsAuthoritative) != 0};
  for (size_t i = 0; i < questions; ++i) {
    const auto name = ReadDnsName(reader, message);
    if (!name) return std::nullopt;
    if (questions == 1) response.question = Lowercase(*name);
    reader.Skip(4);
  }
  for (size_t i = 0; i < std::min(count, kMaxRecords); ++i) {
    const auto owner = ReadDnsName(reader, message);
    if (!owner) break;
    Record record{.owner = Lowercase(*owner), .type = static_cast<Type>(reader.U16())};
    const bool is_internet = (reader.U16() & kClassBits) == kInternetClass;
    record.seconds_to_live = reader.U32();
    const std::string_view data = reader.Bytes(reader.U16());
    if (reader.is_cut()) break;
    const bool is_authority = i >= answers && i < first_additional;
    if (is_internet && !is_authority && ReadRecordData(data, message, record))
      response.records.push_back(std::move(record));
  }
  return response;
}

std::optional<std::string> ReadDnsName(FieldReader& reader, std::string_view message) {
  std::string name;
  FieldReader elsewhere("");
  FieldReader* labels = &reader;
  for (int pointers = 0; pointers <= kMaxPointers && name.size() <= kLongestDnsName;) {
    const uint8_t length = labels->U8();
    if (labels->is_cut()) break;
    if (length == 0) return name;
    if (length >= kPointerBits) {
      const size_t offset = (static_cast<size_t>(length - kPointerBits) << 8) | labels->U8();
      if (labels->is_cut() || offset >= message.size()) break;
      elsewhere = FieldReader(message.substr(offset));
      labels = &elsewhere;
      ++pointers;
    } else if (length <= kLongestLabel) {
      if (!name.empty()) name += '.';
      name += labels->Bytes(length);
    } else {
      break;
    }
  }
  return std::nullopt;
}

std::string DnsNameInOption(std::string_view labels) {
  const std::string ended = std::string(labels) + '\0';
  FieldReader reader(ended);
  return ReadDnsName(reader, /*message=*/"").value_or("");
}

std::optional<Address> AddressOfReverseName(std::string_view name) {
  constexpr std::string_view kV4Zone = ".in-addr.arpa";
  constexpr std::string_view kV6Zone = ".ip6.arpa";
  const bool is_v4 = name.ends_with(kV4Zone);
  if (!is_v4 && !name.ends_with(kV6Zone)) return std::nullopt;
  name.remove_suffix(is_v4 ? kV4Zone.size() : kV6Zone.size());
  const auto number = is_v4 ? ReversedNumber(name, 4, 10, 8) : ReversedNumber(name, 32, 16, 4);
  if (!number) return std::nullopt;
  if (is_v4) return Address::V4(static_cast<uint32_t>(*number));
  return Address{.high = static_cast<uint64_t>(*number >> 64),
                 .low = static_cast<uint64_t>(*number)};
}

}  // namespace hostgraph
