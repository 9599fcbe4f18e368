#pragma once

#include <string_view>

namespace hostgraph::synthetic {

// Made-up logs that tell names and state no traffic, for the tests and as seeds for the fuzzer.
// They start at 2024-05-06T09:00:00Z.
inline constexpr std::string_view kZeekDnsLog =
    "#fields\tts\tuid\tid.orig_h\tid.resp_h\tid.resp_p\tquery\tqtype_name\trcode\tAA\tanswers\n"
    "1714986000.0\tC1\t10.0.0.1\t10.0.0.53\t53\ta.example\tA\t0\tF\tb.example,192.0.2.1\n"
    "1714986001.0\tC2\t10.0.0.1\t10.0.0.53\t53\t2.0.0.10.in-addr.arpa\tPTR\t0\tT\tnas.example\n"
    "1714986002.0\tC3\t10.0.0.1\t10.0.0.53\t53\t3.0.0.10.in-addr.arpa\tPTR\t0\tT\t-\n"
    "1714986003.0\tC4\t10.0.0.1\t10.0.0.53\t53\tno.example\tA\t3\tF\t192.0.2.4\n"
    "1714986004.0\tC5\t10.0.0.1\t10.0.0.53\t53\ttext.example\tTXT\t0\tF\t192.0.2.5\n"
    "1714986005.0\tC6\t10.0.0.5\t224.0.0.251\t5353\ttv.local\t-\t0\tT\t10.0.0.6,10.0.0.5\n";

inline constexpr std::string_view kZeekSslLog =
    "#fields\tts\tuid\tid.orig_h\tid.resp_h\tid.resp_p\tserver_name\testablished\n"
    "1714986000.0\tC1\t10.0.0.1\t192.0.2.1\t443\ta.example\tT\n"
    "1714986001.0\tC2\t10.0.0.1\t192.0.2.2\t443\t-\tT\n"
    "1714986002.0\tC3\t10.0.0.1\t10.0.0.8\t8080\ta.example\tT\n";

inline constexpr std::string_view kZeekDhcpLog =
    "#fields\tts\tuids\tserver_addr\tmac\thost_name\tclient_fqdn\tassigned_addr\tmsg_types\n"
    "1714986000.0\tC1\t10.0.0.254\t02:00:00:00:00:07\tpc\t-\t10.0.0.7\tREQUEST,ACK\n"
    "1714986001.0\tC2\t10.0.0.254\t02:00:00:00:00:08\tguest\t-\t10.0.0.8\tDISCOVER,OFFER\n";

inline constexpr std::string_view kZeekJsonNames =
    R"({"ts":1714986000.0,"uid":"C1","id.orig_h":"10.0.0.1","id.resp_h":"10.0.0.53","id.resp_p":53,"query":"a.example","qtype_name":"AAAA","rcode":0,"AA":true,"answers":["b.example","2001:db8::1"]}
{"ts":"2024-05-06T09:00:01Z","uid":"C2","id.orig_h":"10.0.0.1","id.resp_h":"192.0.2.1","id.resp_p":443,"server_name":"a.example","established":true}
{"ts":1714986002.0,"uid":"C3","id.orig_h":"10.0.0.1","id.resp_h":"10.0.0.2","id.resp_p":1433,"server_name":"TCP:db","success":true}
{"ts":1714986003.0,"uids":["C4"],"mac":"02:00:00:00:00:07","client_fqdn":"pc.example","assigned_addr":"10.0.0.7","msg_types":["REQUEST","ACK"]}
)";

inline constexpr std::string_view kSuricataNames =
    R"({"timestamp":"2024-05-06T11:00:00.000000+0200","event_type":"dns","src_ip":"10.0.0.1","src_port":40000,"dest_ip":"10.0.0.53","dest_port":53,"dns":{"version":2,"type":"answer","rrname":"a.example","rrtype":"A","rcode":"NOERROR","grouped":{"CNAME":["b.example"],"A":["192.0.2.1"]}}}
{"timestamp":"2024-05-06T11:00:01.000000+0200","event_type":"dns","src_ip":"10.0.0.53","src_port":53,"dest_ip":"10.0.0.1","dest_port":40000,"dns":{"version":3,"type":"response","aa":true,"rcode":"NOERROR","queries":[{"rrname":"c.example","rrtype":"A"}],"answers":[{"rrname":"c.example","rrtype":"A","rdata":"192.0.2.2"}],"grouped":{"A":["192.0.2.2"]},"additionals":[{"rrname":"ns.example","rrtype":"A","rdata":"192.0.2.53"}]}}
{"timestamp":"2024-05-06T11:00:02.000000+0200","event_type":"tls","src_ip":"10.0.0.1","src_port":40001,"dest_ip":"192.0.2.3","dest_port":443,"tls":{"sni":"d.example"}}
{"timestamp":"2024-05-06T11:00:03.000000+0200","event_type":"dhcp","src_ip":"0.0.0.0","src_port":68,"dest_ip":"255.255.255.255","dest_port":67,"dhcp":{"type":"request","id":7,"client_mac":"02:00:00:00:00:07","assigned_ip":"0.0.0.0","dhcp_type":"request","hostname":"pc"}}
{"timestamp":"2024-05-06T11:00:04.000000+0200","event_type":"dhcp","src_ip":"10.0.0.254","src_port":67,"dest_ip":"10.0.0.9","dest_port":68,"dhcp":{"type":"reply","id":7,"client_mac":"02:00:00:00:00:07","assigned_ip":"10.0.0.9","dhcp_type":"offer"}}
{"timestamp":"2024-05-06T11:00:05.000000+0200","event_type":"dhcp","src_ip":"10.0.0.254","src_port":67,"dest_ip":"10.0.0.7","dest_port":68,"dhcp":{"type":"reply","id":7,"client_mac":"02:00:00:00:00:07","assigned_ip":"10.0.0.7","dhcp_type":"ack"}}
)";

}  // namespace hostgraph::synthetic
