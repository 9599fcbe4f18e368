#include "daemon/names/maxmind_database.h"

#include <fcntl.h>
#include <fmt/format.h>
#include <maxminddb.h>
#include <netinet/in.h>
#include <sys/mman.h>
#include <sys/sendfile.h>

#include <array>
#include <boost/endian/conversion.hpp>
#include <cstring>
#include <initializer_list>
#include <string_view>
#include <utility>

#include "config/size.h"
#include "core/model/text.h"
#include "core/names/name_text.h"
#include "daemon/names/text_file.h"
#include "daemon/system/descriptor.h"

namespace hostgraph {
namespace {

using FieldPath = std::array<const char*, 3>;  // Ends at its first null.

// The first of these fields that the entry has, with that type.
std::optional<MMDB_entry_data_s> FindField(MMDB_entry_s entry, uint32_t type,
                                           std::initializer_list<FieldPath> paths) {
  for (const FieldPath& path : paths) {
    MMDB_entry_data_s data{};
    if (MMDB_aget_value(&entry, &data, path.data()) == MMDB_SUCCESS && data.has_data &&
        data.type == type) {
      return data;
    }
  }
  return std::nullopt;
}

std::optional<std::string> FindText(MMDB_entry_s entry, std::initializer_list<FieldPath> paths) {
  const auto data = FindField(entry, MMDB_DATA_TYPE_UTF8_STRING, paths);
  if (!data || data->data_size == 0) return std::nullopt;
  return Printable(
      std::string_view(data->utf8_string, data->data_size).substr(0, kMaxNameTextBytes));
}

// MaxMind's fields, which DB-IP shares, and after them those of files with flat records.
MaxMindDatabase::Record ReadRecord(MMDB_entry_s entry) {
  MaxMindDatabase::Record record{
      .asn = std::nullopt,
      .organization = FindText(entry, {{"autonomous_system_organization"},
                                       {"traits", "autonomous_system_organization"},
                                       {"as_name"}}),
      .country = FindText(
          entry, {{"country", "iso_code"}, {"country_code"}, {"registered_country", "iso_code"}})};
  if (const auto number =
          FindField(entry, MMDB_DATA_TYPE_UINT32,
                    {{"autonomous_system_number"}, {"traits", "autonomous_system_number"}})) {
    record.asn = number->uint32;
  } else if (const auto text = FindText(entry, {{"asn"}}); text && text->starts_with("AS")) {
    record.asn = ParseDecimal(text->substr(2));
  }
  return record;
}

// Each publisher names its databases as it likes, so this goes by a sample of the records.
bool HasContent(const MMDB_s& database, MaxMindDatabase::Content content) {
  constexpr uint32_t kMostNodes = 20'000;
  const uint32_t nodes = database.metadata.node_count;
  const auto has_it = [&](uint8_t type, MMDB_entry_s entry) {
    if (type != MMDB_RECORD_TYPE_DATA) return false;
    const MaxMindDatabase::Record record = ReadRecord(entry);
    return content == MaxMindDatabase::Content::kAsn ? record.asn.has_value()
                                                     : record.country.has_value();
  };
  for (uint64_t number = 0; number < nodes; number += 1 + (nodes / kMostNodes)) {
    MMDB_search_node_s node{};
    if (MMDB_read_node(&database, static_cast<uint32_t>(number), &node) != MMDB_SUCCESS)
      return false;
    if (has_it(node.left_record_type, node.left_record_entry) ||
        has_it(node.right_record_type, node.right_record_entry)) {
      return true;
    }
  }
  return false;
}

// The library maps what it opens, and a mapped file that is cut short kills the process.
Result<Descriptor> CopyToMemory(const std::string& path, size_t bytes) {
  const auto unreadable = [&] {
    return Fail("cannot read {}: {}", Printable(path), LastSystemError());
  };
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file.valid()) return unreadable();
  Descriptor copy(memfd_create("mmdb", MFD_CLOEXEC));
  if (!copy.valid()) return unreadable();
  while (bytes > 0) {
    const ssize_t copied = sendfile(copy.get(), file.get(), nullptr, bytes);
    if (copied < 0) return unreadable();
    if (copied == 0) break;
    bytes -= static_cast<size_t>(copied);
  }
  return copy;
}

}  // namespace

struct MaxMindDatabase::Handle {
  Handle() = default;
  Handle(const Handle&) = delete;
  Handle& operator=(const Handle&) = delete;
  ~Handle() {
    if (is_open) MMDB_close(&database);
  }

  MMDB_s database{};
  bool is_open = false;
};

Result<MaxMindDatabase> MaxMindDatabase::Open(const std::string& path, Content content,
                                              size_t memory_bytes) {
  const Result<size_t> size = CheckedFileSize(path, SIZE_MAX);
  if (!size) return tl::unexpected(size.error());
  if (*size > memory_bytes) {
    return Fail("{} is larger than the {} left for it; raise memory_limit", Printable(path),
                FormatSize(memory_bytes));
  }
  const Result<Descriptor> copy = CopyToMemory(path, *size);
  if (!copy) return tl::unexpected(copy.error());

  auto handle = std::make_shared<Handle>();
  const std::string copy_path = fmt::format("/proc/self/fd/{}", copy->get());
  const int status = MMDB_open(copy_path.c_str(), MMDB_MODE_MMAP, &handle->database);
  handle->is_open = status == MMDB_SUCCESS;
  if (!handle->is_open) {
    return Fail("{} is not a whole, unpacked MaxMind DB file: {}", Printable(path),
                MMDB_strerror(status));
  }
  if (!HasContent(handle->database, content)) {
    return Fail("{} is a database of the type {}, and has no {}", Printable(path),
                Quoted(handle->database.metadata.database_type),
                content == Content::kAsn ? "AS numbers" : "countries");
  }
  MaxMindDatabase opened;
  opened.handle_ = std::move(handle);
  return opened;
}

MaxMindDatabase::Record MaxMindDatabase::Find(Address host) const {
  const MMDB_s& database = handle_->database;
  const sockaddr_in v4{.sin_family = AF_INET,
                       .sin_port = 0,
                       .sin_addr = {htonl(static_cast<uint32_t>(host.low))},
                       .sin_zero = {}};
  sockaddr_in6 v6{};
  v6.sin6_family = AF_INET6;
  const std::array halves{boost::endian::native_to_big(host.high),
                          boost::endian::native_to_big(host.low)};
  std::memcpy(&v6.sin6_addr, halves.data(), sizeof v6.sin6_addr);

  int status = MMDB_SUCCESS;
  const MMDB_lookup_result_s found = MMDB_lookup_sockaddr(
      &database,
      host.IsV4() ? reinterpret_cast<const sockaddr*>(&v4) : reinterpret_cast<const sockaddr*>(&v6),
      &status);
  return status == MMDB_SUCCESS && found.found_entry ? ReadRecord(found.entry) : Record{};
}

size_t MaxMindDatabase::MemoryBytes() const {
  return static_cast<size_t>(handle_->database.file_size);
}

}  // namespace hostgraph
