#include "daemon/storage/archive/clickhouse/client.h"

#include <boost/algorithm/string/replace.hpp>

#include "core/model/text.h"
#include "daemon/storage/archive/clickhouse/schema.h"

namespace hostgraph {
namespace {

constexpr size_t kMaxRowBytes = KiB(64);
constexpr size_t kMaxListed = 100'000;
constexpr size_t kMaxMessageBytes = 600;

// An answer's last bytes are not taken for rows before its end shows that they are no exception.
constexpr size_t kHeldBackBytes = KiB(64);

constexpr std::string_view kWaitForEnd = "wait_end_of_query=1&skip_unavailable_shards=0";

// A user's profile may say that a query which runs into a limit just ends, with what it has.
constexpr std::string_view kForSelects =
    "buffer_size=8388608&max_query_size=4194304&timeout_overflow_mode=throw&"
    "read_overflow_mode=throw&result_overflow_mode=throw&group_by_overflow_mode=throw&"
    "sort_overflow_mode=throw&set_overflow_mode=throw&distinct_overflow_mode=throw";

// A large GROUP BY goes on in files, rather than take the server's memory from the inserts.
constexpr std::string_view kSpillGroups = "max_bytes_before_external_group_by=2000000000";

// Otherwise a Distributed table says yes before its shards have the rows.
constexpr std::string_view kWaitForShards = "insert_distributed_sync=1";

// Otherwise a server may say yes while the rows are in its memory. A table's own setting can turn
// the first back on.
constexpr std::string_view kWaitForWrite = "async_insert=0&wait_for_async_insert=1";

constexpr uint64_t kUnknownTable = 60;
constexpr uint64_t kUnknownDatabase = 81;
constexpr uint64_t kUnknownSetting = 115;
constexpr uint64_t kReadOnly = 164;
constexpr uint64_t kAuthenticationFailed = 516;

constexpr std::string_view kCodeLabel = "Code: ";

uint64_t CodeAtStartOf(std::string_view text) {
  return ParseDecimal(text.substr(0, text.find_first_not_of("0123456789"))).value_or(0);
}

// From the first "Code: 60" or the like on. Empty if there is none.
std::string_view ExceptionIn(std::string_view text) {
  for (size_t at = text.find(kCodeLabel); at != std::string_view::npos;
       at = text.find(kCodeLabel, at + 1)) {
    if (CodeAtStartOf(text.substr(at + kCodeLabel.size())) != 0) return text.substr(at);
  }
  return {};
}

// A server that fails after its first rows can only append the exception. A name may read like one,
// but then a number follows, whose last byte is zero.
std::string_view ExceptionAfter(std::string_view rows) {
  return rows.ends_with('\0') ? std::string_view() : ExceptionIn(rows);
}

}  // namespace

std::string ClickHouse::Qualified(std::string_view table) const {
  return fmt::format("`{}`.{}", settings_.database, table);
}

void ClickHouse::Execute(std::string_view statement, const RequestLimits& limits) const {
  Run("", statement, limits);
}

void ClickHouse::InsertRows(std::string_view table, std::string_view row_binary,
                            const RequestLimits& limits) const {
  Insert(table, "RowBinary", "", row_binary, limits);
}

void ClickHouse::InsertBlock(std::string_view table, std::string_view compressed,
                             const RequestLimits& limits) const {
  Insert(table, "Native",
         "&decompress=1&http_native_compression_disable_checksumming_on_decompress=1", compressed,
         limits);
}

void ClickHouse::InsertSelected(std::string_view statement, const RequestLimits& limits) const {
  const std::string said = Run(fmt::format("{}&{}", kForSelects, kSpillGroups), statement, limits);
  if (!Trim(said).empty()) throw ErrorOf({.status = 200, .error_body = said});
}

void ClickHouse::Insert(std::string_view table, std::string_view format,
                        std::string_view parameters, std::string_view rows,
                        const RequestLimits& limits) const {
  const std::string query = fmt::format("INSERT INTO {} FORMAT {}", Qualified(table), format);
  std::string waits(kWaitForShards);
  if (HasAsynchronousInserts(limits)) waits.append("&").append(kWaitForWrite);
  const std::string said =
      Run(fmt::format("{}&query={}{}", waits, PercentEncoded(query), parameters), rows, limits);
  // ClickHouse says nothing to an insert that it has made, unlike a proxy's page of excuses.
  if (!Trim(said).empty()) throw ErrorOf({.status = 200, .error_body = said});
}

// An old server refuses a request that names their settings. It may be upgraded at any time.
bool ClickHouse::HasAsynchronousInserts(const RequestLimits& limits) const {
  const std::vector<std::string> version = SelectTexts("SELECT version()", limits);
  if (!version.empty() && version == version_without_async_.Get()) return false;
  try {
    Run(kWaitForWrite, "SELECT 1", limits);
    return true;
  } catch (const ArchiveError& error) {
    if (error.code != kUnknownSetting) throw;
  }
  version_without_async_.Set(version);
  return false;
}

std::vector<std::string> ClickHouse::SelectTexts(std::string_view query,
                                                 const RequestLimits& limits) const {
  std::vector<std::string> texts;
  Select(fmt::format("{} LIMIT {}", query, kMaxListed), limits,
         std::mem_fn(&clickhouse::Reader::Text), [&](std::string_view text) {
           texts.emplace_back(text);
           return true;
         });
  return texts;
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
    if (error.code != kUnknownTable && error.code != kUnknownDatabase) throw;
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
  const auto take_rows = [&](size_t held_back) {
    std::string_view rest = std::string_view(pending).substr(0, pending.size() - held_back);
    while (wanted && !rest.empty()) {
      clickhouse::Reader reader(rest);
      wanted = take_row(reader);
      if (!reader.is_whole()) break;
      rest = reader.rest();
    }
    if (wanted && rest.size() > kMaxRowBytes) throw ArchiveError("its answer is not rows");
    pending.erase(0, pending.size() - held_back - rest.size());
  };
  const auto check_end = [&] {
    if (const std::string_view exception = ExceptionAfter(pending); !exception.empty())
      throw ErrorOf({.status = 200, .error_body = std::string(exception)});
  };
  try {
    Post(kForSelects, fmt::format("{} FORMAT RowBinary", query), limits,
         [&](std::string_view part) {
           if (pending.append(part).size() > 2 * kHeldBackBytes) take_rows(kHeldBackBytes);
           return wanted;
         });
  } catch (const ArchiveError&) {
    if (!wanted) return;
    check_end();  // Current servers also break the connection, and the exception says why.
    throw;
  }
  check_end();
  take_rows(0);
  if (wanted && !pending.empty()) throw ArchiveError("its answer ends inside a row");
}

std::string ClickHouse::Run(std::string_view parameters, std::string_view body,
                            const RequestLimits& limits) const {
  std::string said;
  Post(parameters, body, limits, [&](std::string_view part) {
    said += part;
    if (said.size() > kMaxRowBytes) throw ErrorOf({.status = 200, .error_body = said});
    return true;
  });
  if (!ExceptionIn(said).empty()) throw ErrorOf({.status = 200, .error_body = said});
  return said;
}

void ClickHouse::Post(std::string_view parameters, std::string_view body,
                      const RequestLimits& limits, HttpClient::BodySink sink) const {
  const auto seconds = std::chrono::ceil<std::chrono::seconds>(limits.server_time).count();
  HttpClient::Request request{
      .url = fmt::format("{}/?max_execution_time={}&{}{}{}", url_, seconds, kWaitForEnd,
                         parameters.empty() ? "" : "&", parameters),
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
  // With this header, a 200 is a failure too, and its body no rows.
  const auto exception_code = [&] { return client.Header("X-ClickHouse-Exception-Code"); };
  std::string exception;
  auto reply = client.Send(request, [&](std::string_view part) {
    if (!exception_code()) return sink(part);
    exception += part.substr(0, HttpClient::kMaxErrorBytes - exception.size());
    return true;
  });
  const std::optional<std::string> code = exception_code();
  idle_clients_.With([&](std::vector<HttpClient>& idle) { idle.push_back(std::move(client)); });
  if (!reply)
    throw ArchiveError(
        fmt::format("{} is unreachable, or a shard behind it: {}", url_, reply.error()));
  if (reply->status == 200 && !code) return;
  reply->error_body += exception;
  if (code && ExceptionIn(reply->error_body).empty())
    reply->error_body = fmt::format("{}{}. {}", kCodeLabel, *code, reply->error_body);
  throw ErrorOf(*reply);
}

ArchiveError ClickHouse::ErrorOf(const HttpClient::Reply& reply) const {
  const std::string_view exception = ExceptionIn(reply.error_body);
  const uint64_t code = exception.empty() ? 0 : CodeAtStartOf(exception.substr(kCodeLabel.size()));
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
  error.code = code;
  return error;
}

}  // namespace hostgraph
