#pragma once

#include <absl/functional/function_ref.h>

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "config/settings.h"
#include "core/query/record_source.h"
#include "core/sync/guarded.h"
#include "daemon/http/client.h"
#include "daemon/storage/archive/clickhouse/binary.h"

namespace hostgraph {

// The message has no credentials.
struct ArchiveError : StorageError {
  using StorageError::StorageError;

  uint64_t code = 0;  // ClickHouse's number for it, if any.
};

// One ClickHouse server, over its HTTP interface. Methods throw ArchiveError. Thread-safe.
class ClickHouse {
 public:
  // When to give a request up.
  struct RequestLimits {
    Duration server_time;           // The server is told to stop after this.
    std::function<bool()> go_on{};  // Asked at least once a second.
  };

  ClickHouse(Settings::Archive settings, std::string url)
      : settings_(std::move(settings)), url_(std::move(url)) {}

  // With the database's name.
  std::string Qualified(std::string_view table) const;

  void Execute(std::string_view statement, const RequestLimits& limits) const;

  // Both return only once the rows are written, on every shard.
  void InsertRows(std::string_view table, std::string_view row_binary,
                  const RequestLimits& limits) const;
  void InsertBlock(std::string_view table, std::string_view compressed,
                   const RequestLimits& limits) const;

  // For an INSERT with a SELECT, into a table of this server alone.
  void InsertSelected(std::string_view statement, const RequestLimits& limits) const;

  // `parse` reads one row's values, and may be called again for a row that had not all come.
  // `visit` gets what it returned, and returns whether to go on. A row that may hold a user's text
  // must end in a number, so that it can be told from an exception.
  template <typename Parser, typename Visitor>
  void Select(std::string_view query, const RequestLimits& limits, Parser parse,
              Visitor visit) const {
    Stream(query, limits, [&](clickhouse::Reader& reader) {
      const auto row = parse(reader);
      return !reader.is_whole() || visit(row);
    });
  }

  // Of a query that gives one UInt64.
  uint64_t SelectCount(std::string_view query, const RequestLimits& limits) const;

  // Of a query that gives one String a row.
  std::vector<std::string> SelectTexts(std::string_view query, const RequestLimits& limits) const;

  // Zero if it has no tables yet. Throws for a later one than this program's.
  uint64_t SchemaVersion(const RequestLimits& limits) const;

  const Settings::Archive& settings() const { return settings_; }

 private:
  void Stream(std::string_view query, const RequestLimits& limits,
              absl::FunctionRef<bool(clickhouse::Reader&)> take_row) const;
  void Insert(std::string_view table, std::string_view format, std::string_view parameters,
              std::string_view rows, const RequestLimits& limits) const;
  bool HasAsynchronousInserts(const RequestLimits& limits) const;
  // For a request that gives no rows. Returns what it said besides.
  std::string Run(std::string_view parameters, std::string_view body,
                  const RequestLimits& limits) const;
  void Post(std::string_view parameters, std::string_view body, const RequestLimits& limits,
            HttpClient::BodySink sink) const;
  ArchiveError ErrorOf(const HttpClient::Reply& reply) const;

  Settings::Archive settings_;
  std::string url_;
  mutable Guarded<std::vector<std::string>> version_without_async_;
  mutable Guarded<std::vector<HttpClient>> idle_clients_;  // As many as were ever busy at once.
};

}  // namespace hostgraph
