#include <gmock/gmock.h>

#include <csignal>
#include <optional>
#include <string>

#include "synthetic/frames.h"
#include "synthetic/named_hosts.h"
#include "tests/e2e/archive_fixture.h"

namespace hostgraph {
namespace {

std::string NamesAt(const RunningDaemon& daemon, const std::string& target) {
  return Columns(daemon.Field(target, "/items"), {"name", "source"});
}

// A MaxMind DB file in which 128.0.0.0/1 has the AS number 7, and the rest nothing.
std::string AsnDatabase() {
  using namespace std::string_literals;
  const auto text = [](const std::string& value) {
    return static_cast<char>(0x40 + value.size()) + value;
  };
  return "\0\0\1\0\0\x11"s + std::string(16, '\0') + "\xe1" + text("autonomous_system_number") +
         "\xc1\7" + "\xab\xcd\xef" + "MaxMind.com\xe9" + text("node_count") + "\xc1\1" +
         text("record_size") + "\xa1\x18" + text("ip_version") + "\xa1\4" + text("database_type") +
         text("Test-ASN") + text("languages") + "\0\4"s + text("binary_format_major_version") +
         "\xa1\2" + text("binary_format_minor_version") + "\xa0" + text("build_epoch") + "\1\2\1" +
         text("description") + "\xe0";
}

class HostNames : public ArchiveFixture {
 protected:
  Words Replay(const Words& settings) {
    Words words{"replay", scratch_.Write("home.pcap", synthetic::NamedHostsPcap())};
    for (const std::string& setting : settings) words.insert(words.end(), {"--set", setting});
    return words;
  }
  std::string ErrorOfSettings(const std::string& names) {
    const Ending ending =
        RunToEnd({kProgram, "check-config", scratch_.Write("a.yaml", "names: {" + names + "}")});
    return ending.output;
  }
};

TEST_F(HostNames, AreFoundAndDescribeAnAnswer) {
  const RunningDaemon daemon(Replay({}));
  EXPECT_EQ(NamesAt(daemon, "/v1/names?q=SHOP"), "shop.example.org dns");
  EXPECT_EQ(NamesAt(daemon, "/v1/names?q=printer&exact=true"), "printer.local mdns");
  EXPECT_EQ(NamesAt(daemon, "/v1/names?q=shop&exact=true"), "");
  for (const auto* route : {"edges", "conversations", "analytics/components"})
    EXPECT_EQ(daemon.Field(fmt::format("/v1/{}?describe=true", route), "/about/192.168.1.20/name"),
              "laptop-7");
}

TEST_F(HostNames, SurviveAKillABackupAndARepair) {
  RunningDaemon(Replay({History()})).Kill();
  const std::string history = scratch_.Path("history");
  RunToEnd({kProgram, "backup", "--dir", history, scratch_.Path("backup")});
  RunToEnd({kProgram, "repair", history, scratch_.Path("repair")});
  for (const std::string copy : {"backup", "repair"}) {
    const RunningDaemon opened({"open", scratch_.Path(copy)}, {.state = "done"});
    EXPECT_EQ(NamesAt(opened, "/v1/hosts/192.168.1.20/names"), "laptop-7 dhcp");
    EXPECT_EQ(NamesAt(opened, "/v1/names?q=mail&tier=history"), "mail.example.org tls");
  }
}

TEST_F(HostNames, ReachTheArchiveBySensor) {
  servers_[0].Start();
  const RunningDaemon nameless(
      Sensor("nameless", synthetic::NamedHostsPcap(), {"names.learn=false"}));
  ASSERT_TRUE(HasSentAll(nameless));
  EXPECT_EQ(NamesAt(nameless, "/v1/names?tier=archive"), "") << "without the table";
  const RunningDaemon home(Sensor("home", synthetic::NamedHostsPcap()));
  ASSERT_TRUE(HasSentAll(home));
  const RunningDaemon asker(Command({"run"}));
  EXPECT_EQ(NamesAt(asker, "/v1/names?q=laptop&tier=archive"), "laptop-7 dhcp");
  EXPECT_EQ(NamesAt(asker, "/v1/names?q=laptop&tier=archive&sensor=nameless"), "");
  EXPECT_EQ(asker.Field("/v1/edges?tier=archive&describe=true", "/about/192.168.1.20/name"),
            "laptop-7");
}

TEST_F(HostNames, FilesReloadAndABadOneChangesNothing) {
  RunningDaemon daemon(
      Replay({"names.inventory=" + scratch_.Write("hosts", "192.168.1.40 TV # hall\n"),
              "names.asn_database=" + scratch_.Write("asn", AsnDatabase())}));
  EXPECT_EQ(NamesAt(daemon, "/v1/hosts/192.168.1.40/names"), "TV inventory");
  scratch_.Write("hosts",
                 "Our devices\r\nName;IP address\r\n\"TV; big\";192.168.1.40/24\r\nspare;\r\n");
  scratch_.Write("asn", "");
  daemon.process().Signal(SIGHUP);
  ASSERT_TRUE(daemon.Logs("reload failed"));
  EXPECT_EQ(NamesAt(daemon, "/v1/hosts/192.168.1.40/names"), "TV inventory");
  EXPECT_EQ(daemon.Field("/v1/edges?describe=true", "/about/203.0.113.25/asn"), 7);
  scratch_.Write("asn", AsnDatabase());
  daemon.process().Signal(SIGHUP);
  ASSERT_TRUE(daemon.Logs("settings reloaded"));
  EXPECT_EQ(NamesAt(daemon, "/v1/hosts/192.168.1.40/names"), "TV; big inventory");
}

TEST_F(HostNames, FromOutsideGoWhenTheHostBecomesLocal) {
  Words command = Replay({});
  command.insert(command.end(), {"-c", scratch_.Write("a.yaml", "log_level: info")});
  RunningDaemon daemon(command);
  EXPECT_EQ(NamesAt(daemon, "/v1/hosts/198.51.100.10/names"), "shop.example.org dns");
  scratch_.Write("a.yaml", "networks: {local: [192.168.0.0/16, 198.51.100.0/24]}");
  daemon.process().Signal(SIGHUP);
  ASSERT_TRUE(daemon.Logs("settings reloaded"));
  EXPECT_EQ(NamesAt(daemon, "/v1/hosts/198.51.100.10/names"), "");
}

TEST_F(HostNames, CheckConfigNamesTheFault) {
  scratch_.Write("hosts", "10.0.0.1 a\n10.0.0.256 b\n");
  EXPECT_THAT(ErrorOfSettings("inventory: hosts"), testing::HasSubstr("hosts:2: '10.0.0.256'"));
  scratch_.Write("asn", AsnDatabase());
  EXPECT_THAT(ErrorOfSettings("country_database: asn"), testing::HasSubstr("has no countries"));
}

}  // namespace
}  // namespace hostgraph
