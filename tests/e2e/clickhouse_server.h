#pragma once

#include <optional>
#include <span>
#include <string>

#include "tests/e2e/process.h"

namespace hostgraph {

// Debian's clickhouse-server, on loopback ports and in a folder of its own. It starts out stopped.
class ClickHouseServer {
 public:
  static constexpr const char* kLogin = "writer:s3cret word";
  // Its answers end without an error soon after 100 rows.
  static constexpr const char* kLimitedLogin = "limited:word";

  // Both kinds of replicas are one shard. With internal replication, an insert goes to one of them.
  enum class Layout : uint8_t { kShards, kReplicas, kInternalReplication };

  // With `members`, it knows them as the cluster "pair".
  void Start(std::span<const ClickHouseServer> members = {}, Layout layout = Layout::kShards);
  void Kill() { process_.reset(); }
  void Signal(int number) const { process_->Signal(number); }

  // The answer without its last line break. Throws on an error.
  std::string Query(const std::string& sql) const;

  std::string url() const;

 private:
  Scratch scratch_;
  uint16_t http_port_ = FreePort();
  uint16_t native_port_ = FreePort();
  std::optional<Process> process_;
};

}  // namespace hostgraph
