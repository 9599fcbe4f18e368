#include "core/model/service_names.h"

#include <algorithm>
#include <array>

#include "core/model/text.h"

namespace hostgraph {
namespace {

constexpr Service Tcp(uint16_t port) { return {protocol::kTcp, port}; }
constexpr Service Udp(uint16_t port) { return {protocol::kUdp, port}; }
constexpr Service Sctp(uint16_t port) { return {protocol::kSctp, port}; }

// clang-format off
constexpr auto kWellKnown = std::to_array<NamedService>({
    // Files
    {"ftp", Tcp(21)}, {"smb", Tcp(139)}, {"smb", Tcp(445)}, {"afp", Tcp(548)}, {"rsync", Tcp(873)},
    {"ftps", Tcp(990)}, {"nfs", Tcp(2049)}, {"nfs", Udp(2049)}, {"iscsi", Tcp(3260)},
    {"mountd", Tcp(20048)}, {"tftp", Udp(69)},
    // Remote access
    {"ssh", Tcp(22)}, {"telnet", Tcp(23)}, {"rexec", Tcp(512)}, {"rlogin", Tcp(513)},
    {"rsh", Tcp(514)}, {"citrix", Tcp(1494)}, {"citrix", Tcp(2598)}, {"rdp", Tcp(3389)},
    {"rdp", Udp(3389)}, {"radmin", Tcp(4899)}, {"vnc", Tcp(5900)}, {"vnc", Tcp(5901)},
    {"vnc", Tcp(5902)}, {"teamviewer", Tcp(5938)}, {"winrm", Tcp(5985)}, {"winrm", Tcp(5986)},
    {"x11", Tcp(6000)}, {"ipmi", Udp(623)},
    // Mail and news
    {"smtp", Tcp(25)}, {"pop3", Tcp(110)}, {"nntp", Tcp(119)}, {"imap", Tcp(143)},
    {"smtps", Tcp(465)}, {"nntps", Tcp(563)}, {"submission", Tcp(587)}, {"imaps", Tcp(993)},
    {"pop3s", Tcp(995)},
    // Names and discovery
    {"whois", Tcp(43)}, {"dns", Udp(53)}, {"dns", Tcp(53)}, {"finger", Tcp(79)},
    {"ident", Tcp(113)}, {"dns-tls", Tcp(853)}, {"dns-tls", Udp(853)}, {"llmnr", Udp(5355)},
    {"llmnr", Tcp(5355)}, {"mdns", Udp(5353)}, {"netbios-ns", Udp(137)}, {"netbios-dgm", Udp(138)},
    {"slp", Udp(427)}, {"ssdp", Udp(1900)}, {"ws-discovery", Udp(3702)},
    // Booting and time
    {"dhcp", Udp(67)}, {"dhcpv6", Udp(547)}, {"ntp", Udp(123)},
    // Web and proxies
    {"http", Tcp(80)}, {"https", Tcp(443)}, {"https", Udp(443)}, {"socks", Tcp(1080)},
    {"http-proxy", Tcp(3128)}, {"http-alt", Tcp(3000)}, {"http-alt", Tcp(8000)},
    {"http-alt", Tcp(8008)}, {"http-alt", Tcp(8080)}, {"http-alt", Tcp(8081)},
    {"http-alt", Tcp(8888)}, {"https-alt", Tcp(8443)}, {"coap", Udp(5683)},
    // Directories and RPC
    {"tacacs", Tcp(49)}, {"kerberos", Tcp(88)}, {"kerberos", Udp(88)}, {"rpcbind", Tcp(111)},
    {"rpcbind", Udp(111)}, {"msrpc", Tcp(135)}, {"msrpc", Tcp(593)}, {"ldap", Tcp(389)},
    {"ldap", Udp(389)}, {"kpasswd", Tcp(464)}, {"kpasswd", Udp(464)}, {"ldaps", Tcp(636)},
    {"kadmin", Tcp(749)}, {"global-catalog", Tcp(3268)}, {"global-catalog", Tcp(3269)},
    {"adws", Tcp(9389)}, {"radius", Udp(1812)}, {"radius", Udp(1813)},
    // Routing, VPN and tunnels
    {"bgp", Tcp(179)}, {"ldp", Tcp(646)}, {"netconf", Tcp(830)}, {"openvpn", Tcp(1194)},
    {"openvpn", Udp(1194)}, {"pptp", Tcp(1723)}, {"ike", Udp(500)}, {"ike", Udp(4500)},
    {"rip", Udp(520)}, {"rip", Udp(521)}, {"l2tp", Udp(1701)}, {"hsrp", Udp(1985)},
    {"bfd", Udp(3784)}, {"gtp", Udp(2123)}, {"gtp", Udp(2152)}, {"teredo", Udp(3544)},
    {"vxlan", Udp(4789)}, {"capwap", Udp(5246)}, {"capwap", Udp(5247)}, {"geneve", Udp(6081)},
    // Printing
    {"lpd", Tcp(515)}, {"ipp", Tcp(631)}, {"jetdirect", Tcp(9100)},
    // Media, calls and chat
    {"rtsp", Tcp(554)}, {"h323", Tcp(1720)}, {"rtmp", Tcp(1935)}, {"sip", Udp(5060)},
    {"sip", Tcp(5060)}, {"sip", Tcp(5061)}, {"sip", Sctp(5060)}, {"stun", Udp(3478)},
    {"stun", Udp(19302)}, {"msnp", Tcp(1863)}, {"aim", Tcp(5190)}, {"xmpp", Tcp(5222)},
    {"xmpp", Tcp(5269)}, {"apple-push", Tcp(5223)}, {"google-push", Tcp(5228)}, {"irc", Tcp(6667)},
    {"irc", Tcp(6697)},
    // Databases
    {"mssql", Tcp(1433)}, {"mssql", Udp(1434)}, {"oracle", Tcp(1521)}, {"mysql", Tcp(3306)},
    {"postgresql", Tcp(5432)}, {"couchdb", Tcp(5984)}, {"redis", Tcp(6379)},
    {"influxdb", Tcp(8086)}, {"clickhouse", Tcp(8123)}, {"cassandra", Tcp(9042)},
    {"elasticsearch", Tcp(9200)}, {"elasticsearch", Tcp(9300)}, {"memcached", Tcp(11211)},
    {"memcached", Udp(11211)}, {"mongodb", Tcp(27017)},
    // Message queues, containers and source control
    {"mqtt", Tcp(1883)}, {"mqtt", Tcp(8883)}, {"zookeeper", Tcp(2181)}, {"nats", Tcp(4222)},
    {"amqp", Tcp(5671)}, {"amqp", Tcp(5672)}, {"kafka", Tcp(9092)}, {"docker", Tcp(2375)},
    {"docker", Tcp(2376)}, {"etcd", Tcp(2379)}, {"etcd", Tcp(2380)}, {"kubernetes", Tcp(6443)},
    {"kubernetes", Tcp(10250)}, {"svn", Tcp(3690)}, {"git", Tcp(9418)},
    // Logs and monitoring
    {"syslog", Udp(514)}, {"syslog", Tcp(601)}, {"syslog", Tcp(6514)}, {"nrpe", Tcp(5666)},
    {"prometheus", Tcp(9090)}, {"zabbix", Tcp(10050)}, {"zabbix", Tcp(10051)}, {"snmp", Udp(161)},
    {"snmp-trap", Udp(162)}, {"netflow", Udp(2055)}, {"ipfix", Udp(4739)}, {"sflow", Udp(6343)},
    {"statsd", Udp(8125)},
    // Industry and telecoms
    {"iso-tsap", Tcp(102)}, {"modbus", Tcp(502)}, {"iec-104", Tcp(2404)}, {"diameter", Tcp(3868)},
    {"diameter", Sctp(3868)}, {"opc-ua", Tcp(4840)}, {"dnp3", Tcp(20000)}, {"m3ua", Sctp(2905)},
    {"sgsap", Sctp(29118)},
});

// These mark no server: clients call from such ports, or the protocol has none.
constexpr auto kOnlyNamed = std::to_array<NamedService>({
    {"ftp-data", Tcp(20)}, {"dhcp", Udp(68)}, {"dhcpv6", Udp(546)}, {"bittorrent", Tcp(6881)},
    {"bittorrent", Udp(6881)}, {"s1ap", Sctp(36412)}, {"ngap", Sctp(38412)}, {"bacnet", Udp(47808)},
    {"wireguard", Udp(51820)}, {"icmp", Service(1)}, {"igmp", Service(2)}, {"6in4", Service(41)},
    {"gre", Service(47)}, {"esp", Service(50)}, {"ah", Service(51)}, {"icmpv6", Service(58)},
    {"eigrp", Service(88)}, {"ospf", Service(89)}, {"pim", Service(103)}, {"vrrp", Service(112)},
});

// Other spellings, mostly those of /etc/services, which Argus and others print.
constexpr auto kAliases = std::to_array<NamedService>({
    {"domain", Udp(53)}, {"domain", Tcp(53)}, {"www", Tcp(80)}, {"quic", Udp(443)},
    {"netbios-ssn", Tcp(139)}, {"microsoft-ds", Tcp(445)}, {"ms-wbt-server", Tcp(3389)},
    {"epmap", Tcp(135)}, {"bootps", Udp(67)}, {"bootpc", Udp(68)}, {"sunrpc", Tcp(111)},
    {"sunrpc", Udp(111)}, {"isakmp", Udp(500)}, {"postgres", Tcp(5432)}, {"ms-sql-s", Tcp(1433)},
    {"imap2", Tcp(143)}, {"auth", Tcp(113)},
});
// clang-format on

constexpr std::array<std::span<const NamedService>, 3> kAllNamed{kWellKnown, kOnlyNamed, kAliases};

}  // namespace

std::span<const NamedService> WellKnownServices() { return kWellKnown; }

std::optional<std::string_view> CommonNameOf(Service service) {
  for (const std::span<const NamedService> list : kAllNamed) {
    const auto found = std::ranges::find(list, service, &NamedService::service);
    if (found != list.end()) return found->name;
  }
  return std::nullopt;
}

std::vector<Service> ServicesCalled(std::string_view name) {
  std::vector<Service> services;
  for (const std::span<const NamedService> list : kAllNamed) {
    for (const NamedService& named : list) {
      if (named.name == name) services.push_back(named.service);
    }
  }
  return services;
}

std::string_view NearestServiceName(std::string_view word) {
  std::vector<std::string_view> names{"tcp", "udp"};
  for (const std::span<const NamedService> list : kAllNamed) {
    for (const NamedService& named : list) names.push_back(named.name);
  }
  return NearestSpelling(word, names);
}

}  // namespace hostgraph
