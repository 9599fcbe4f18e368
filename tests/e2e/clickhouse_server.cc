#include "tests/e2e/clickhouse_server.h"

#include "core/model/text.h"
#include "tests/e2e/running_daemon.h"

namespace hostgraph {

void ClickHouseServer::Start(std::span<const ClickHouseServer> members, Layout layout) {
  std::string cluster;
  for (const ClickHouseServer& member : members) {
    const std::string replica = fmt::format(
        "<replica><host>127.0.0.1</host><port>{}</port></replica>", member.native_port_);
    cluster += layout == Layout::kShards ? "<shard>" + replica + "</shard>" : replica;
  }
  if (layout == Layout::kReplicas) cluster = "<shard>" + cluster + "</shard>";
  if (layout == Layout::kInternalReplication)
    cluster = "<shard><internal_replication>true</internal_replication>" + cluster + "</shard>";
  if (!cluster.empty())
    cluster = fmt::format("<remote_servers><pair>{}</pair></remote_servers>", cluster);
  const std::string config = fmt::format(
      R"(<yandex>
  <path>{0}/</path>
  <listen_host>127.0.0.1</listen_host>
  <http_port>{1}</http_port>
  <tcp_port>{2}</tcp_port>
  <logger><level>warning</level><console>1</console></logger>
  <mark_cache_size>5368709120</mark_cache_size>
  <users>
    <default><password/>{3}</default>
    <writer><password>s3cret word</password>{3}</writer>
    <limited><password>word</password><profile>limited</profile><quota>default</quota>
      <networks><ip>127.0.0.1</ip></networks></limited>
  </users>
  <profiles>
    <default/>
    <limited>
      <max_result_rows>100</max_result_rows><result_overflow_mode>break</result_overflow_mode>
    </limited>
  </profiles>
  <quotas><default/></quotas>
  {4}
</yandex>)",
      scratch_.Path("data"), http_port_, native_port_,
      "<profile>default</profile><quota>default</quota><networks><ip>127.0.0.1</ip></networks>",
      cluster);
  std::filesystem::create_directories(scratch_.Path("data"));
  // Debian puts it in /usr/sbin, which is not on every user's path.
  process_.emplace(Words{"sh", "-c",
                         R"(PATH=$PATH:/usr/sbin exec clickhouse-server --config-file="$0")",
                         scratch_.Write("config.xml", config)});
  const auto answers = [&] { return Fetch({.url = url() + "/ping"}).status == 200; };
  if (!Eventually([&] { return answers() || !process_->IsRunning(); }) || !answers()) {
    throw std::runtime_error("ClickHouse did not start: " + process_->Output());
  }
}

std::string ClickHouseServer::Query(const std::string& sql) const {
  const Reply reply = Fetch({.url = url(), .body = sql});
  if (reply.status != 200) throw std::runtime_error(sql + ": " + reply.body);
  return std::string(Trim(reply.body));
}

std::string ClickHouseServer::url() const { return fmt::format("http://127.0.0.1:{}", http_port_); }

}  // namespace hostgraph
