#include "daemon/storage/archive/clickhouse/client.h"

#include <boost/algorithm/string/replace.hpp>

#include "core/model/text.h"
#include "daemon/storage/archive/clickhouse/schema.h"

namespace hostgraph {
namespace {

constexpr size_t kMaxRowBytes = KiB(64);
constexpr size_t kMaxMessageBytes = 600;

// An error that came after the first rows would look like more rows, and a shard that is left out
// like less traffic.
constexpr std::string_view kForSelects =
    "wait_end_of_query=1&buffer_size=8388608&skip_unavailable_shards=0&max_query_size=4194304";

// Otherwise a Distributed table says yes before its shards have the rows.
constexpr std::string_view kForInserts = "insert_distributed_sync=1";

bool Ignore(std::string_view /*body*/) { return true; }

std::string InsertInto(const std::string& table, std::string_view format) {
  return fmt::format("{}&query={}", kForInserts,
                     PercentEncoded(fmt::format("INSERT INTO {} FORMAT {}", table, format)));
}

// Its messages start with "Code: 60".
uint64_t CodeOf(std::string_view message) {
  constexpr std::string_view kStart = "Code: ";
  if (!message.starts_with(kStart)) return 0;
  message.remove_prefix(kStart.size());
  return ParseDecimal(message.substr(0, message.find_first_not_of("0123456789"))).value_or(0);
}

}  // namespace

std::string ClickHouse::Qualified(std::string_view table) const {
  return fmt::format("`{}`.{}", settings_.database, table);
}

void ClickHouse::Execute(std::string_view statement, const RequestLimits& limits) const {
  Post("wait_end_of_query=1", statement, limits, Ignore);
}

void ClickHouse::InsertRows(std::string_view table, std::string_view row_binary,
                            const RequestLimits& limits) const {
  Post(InsertInto(Qualified(table), "RowBinary"), row_binary, limits, Ignore);
}

void ClickHouse::InsertBlock(std::string_view table, std::string_view compressed,
                             const RequestLimits& limits) const {
  Post(InsertInto(Qualified(table), "Native") +
           "&decompress=1&http_native_compression_disable_checksumming_on_decompress=1",
       compressed, limits, Ignore);
}

uint64_t ClickHouse::SelectCount(std::string_view query, const RequestLimits& limits) const {
  uint64_t count = 0;
  Select(query, limits, std::mem_fn(&clickhouse::Reader::Count), [&](uint64_t value) {
    count = value;
    return true;
  });
  return count;
}

uint64_t ClickHouse::SchemaVersion(const RequestLimits& limits) const {
  uint64_t version = 0;
  try {
    version = SelectCount("SELECT toUInt64(max(version)) FROM " + Qualified("versions"), limits);
  } catch (const ArchiveError& error) {
    if (!error.is_missing_table) throw;
  }
  if (version > clickhouse::kSchemaVersion) {
    throw ArchiveError(
        fmt::format("its tables have version {}, and this program knows {}; upgrade it", version,
                    clickhouse::kSchemaVersion));
  }
  return version;
}

void ClickHouse::Stream(std::string_view query, const RequestLimits& limits,
                        absl::FunctionRef<bool(clickhouse::Reader&)> take_row) const {
  std::string pending;
  bool wanted = true;
  const auto take_rows = [&](std::string_view part) {
    std::string_view rest = pending.append(part);
    while (wanted && !rest.empty()) {
      clickhouse::Reader reader(rest);
      wanted = take_row(reader);
      if (!reader.is_whole()) break;
      rest = reader.rest();
    }
    pending.erase(0, pending.size() - rest.size());
    if (wanted && pending.size() > kMaxRowBytes) throw ArchiveError("its answer is not rows");
    return wanted;
  };
  try {
    Post(kForSelects, fmt::format("{} FORMAT RowBinary", query), limits, take_rows);
  } catch (const ArchiveError&) {
    if (wanted) throw;
  }
  if (wanted && !pending.empty()) throw ArchiveError("its answer ends inside a row");
}

void ClickHouse::Post(std::string_view parameters, std::string_view body,
                      const RequestLimits& limits, HttpClient::BodySink sink) const {
  const auto seconds = std::chrono::ceil<std::chrono::seconds>(limits.server_time).count();
  HttpClient::Request request{
      .url = fmt::format("{}/?max_execution_time={}&{}", url_, seconds, parameters),
      .body = body,
      .headers = {"Content-Type: application/octet-stream"},
      .trusted_certificates = settings_.ca_file,
      .go_on = limits.go_on};
  if (!settings_.user.empty()) {
    request.headers.push_back("X-ClickHouse-User: " + settings_.user);
    request.headers.push_back("X-ClickHouse-Key: " + settings_.password);
  }
  HttpClient client = idle_clients_.With([](std::vector<HttpClient>& idle) {
    if (idle.empty()) return HttpClient();
    HttpClient last = std::move(idle.back());
    idle.pop_back();
    return last;
  });
  const auto reply = client.Send(request, sink);
  idle_clients_.With([&](std::vector<HttpClient>& idle) { idle.push_back(std::move(client)); });
  if (!reply)
    throw ArchiveError(
        fmt::format("{} is unreachable, or a shard behind it: {}", url_, reply.error()));
  if (reply->status != 200) throw ErrorOf(*reply);
}

ArchiveError ClickHouse::ErrorOf(const HttpClient::Reply& reply) const {
  constexpr uint64_t kUnknownTable = 60;
  constexpr uint64_t kUnknownDatabase = 81;
  constexpr uint64_t kReadOnly = 164;
  constexpr uint64_t kAuthenticationFailed = 516;
  const uint64_t code = CodeOf(reply.error_body);
  if (reply.status == 401 || code == kAuthenticationFailed || (code >= 192 && code <= 195)) {
    return ArchiveError(fmt::format("{} refuses the login; check archive.credentials_file", url_));
  }
  if (code == kReadOnly) {
    return ArchiveError(fmt::format(
        "{} lets this user only read; one that asks needs readonly=2, and a sensor 0", url_));
  }
  // The server, or a proxy before it, may quote what it was sent.
  std::string message(Trim(reply.error_body));
  std::ranges::replace(message, '\n', ' ');
  boost::replace_all(message, settings_.password, "***");
  boost::replace_all(message, settings_.user, "***");
  ArchiveError error(fmt::format("{} answered {}: {}", url_, reply.status,
                                 Printable(message.substr(0, kMaxMessageBytes))));
  error.is_missing_table = code == kUnknownTable || code == kUnknownDatabase;
  return error;
}

}  // namespace hostgraph
