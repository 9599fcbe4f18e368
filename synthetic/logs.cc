#include "synthetic/logs.h"

#include <array>

namespace hostgraph::synthetic {

std::span<const LogSample> LogSamples() {
  static constexpr auto kSamples = std::to_array<LogSample>({
      {"zeek",
       "#separator \\x09\n"
       "#fields\tts\tuid\tid.orig_h\tid.orig_p\tid.resp_h\tid.resp_p\tproto\tduration\torig_"
       "bytes\tconn_state\thistory\torig_pkts\torig_ip_bytes\tresp_pkts\tresp_ip_bytes\n"
       "1714986000.2\tC1\t10.0.0.1\t53\t10.0.0.2\t22\ttcp\t4\t7\tS1\tShAD\t10\t2000\t9\t4500\n"
       "1714986000.2\tC1\t10.0.0.1\t53\t10.0.0.2\t22\ttcp\t10\t7\tSF\tShADF\t20\t4000\t18\t9000\n"
       "#fields\tts\tuid\tid.orig_h\tid.orig_p\tid.resp_h\tid.resp_p\tproto\tquery\n"
       "1714986001\tC2\t10.0.0.1\t999\t10.0.0.9\t53\tudp\ta.example\n"},
      {"zeek",
       "{\"ts\":\"2024-05-06T09:00:00.2Z\",\"id\":{\"orig_h\":\"10.0.0.1\",\"orig_p\":53,\"resp_"
       "h\":\"10.0.0.2\",\"resp_p\":22},\n"
       " \"proto\":\"tcp\",\"duration\":10.0,\"conn_state\":\"SF\",\"orig_pkts\":20,\"orig_ip_"
       "bytes\":4000,\"resp_pkts\":18,\"resp_ip_bytes\":9000}\n"
       "{\"_source\":{\"ts\":1714986005,\"id_orig_h\":\"10.0.0.1\",\"id_orig_p\":9,\"id_resp_h\":"
       "\"10.0.0.3\",\"id_resp_p\":22,\n"
       " \"proto\":\"tcp\",\"duration\":1e-05,\"conn_state\":\"S0\",\"orig_pkts\":1,\"orig_ip_"
       "bytes\":60}}\n"},
      {"suricata",
       "{\"timestamp\":\"2024-05-06T11:01:00.0+0200\",\"event_type\":\"stats\"}\n"
       "{\"timestamp\":\"2024-05-06T11:01:00.0+0200\",\"event_type\":\"flow\",\"flow_id\":7,\"src_"
       "ip\":\"10.0.0.1\",\"src_port\":53,\n"
       " \"dest_ip\":\"10.0.0.2\",\"dest_port\":22,\"proto\":\"TCP\",\"tcp\":{\"tcp_flags_ts\":"
       "\"1b\",\"tcp_flags_tc\":\"1b\"},\n"
       " \"flow\":{\"pkts_toserver\":20,\"pkts_toclient\":18,\"bytes_toserver\":4000,\"bytes_"
       "toclient\":9000,\n"
       " \"start\":\"2024-05-06T11:00:00.0+0200\",\"end\":\"2024-05-06T11:00:10.0+0200\"}}\n"
       "{\"timestamp\":\"2024-05-06T11:01:00.0+0200\",\"event_type\":\"netflow\",\"flow_id\":7,"
       "\"src_ip\":\"10.0.0.2\",\"src_port\":22,\n"
       " \"dest_ip\":\"10.0.0.1\",\"dest_port\":53,\"proto\":\"TCP\",\"netflow\":{\"pkts\":18,"
       "\"bytes\":9000}}\n"},
      {"hubble",
       "{\"flow\":{\"time\":\"2024-05-06T09:00:00.1Z\",\"verdict\":\"FORWARDED\",\"IP\":{"
       "\"source\":\"10.0.0.1\",\"destination\":\"10.0.0.2\"},\n"
       " \"l4\":{\"TCP\":{\"source_port\":53,\"destination_port\":22,\"flags\":{\"ACK\":true}}},"
       "\"is_reply\":false}}\n"
       "{\"time\":\"2024-05-06T09:00:05Z\",\"verdict\":\"DROPPED\",\"IP\":{\"source\":\"10.0.0.1\","
       "\"destination\":\"10.0.0.3\"},\n"
       " \"l4\":{\"TCP\":{\"source_port\":53,\"destination_port\":22,\"flags\":{\"SYN\":true}}}}"
       "\n"},
      {"azure",
       "{\"records\":[{\"properties\":{\"flows\":[{\"flows\":[{\"mac\":\"A\",\"flowTuples\":[\n"
       " \"1714986000,10.0.0.1,10.0.0.2,53,22,T,O,A,B,,,,\",\"1714986005,10.0.0.1,10.0.0.3,53,22,T,"
       "O,D,B,,,,\",\n"
       " \"1714986006,10.0.0.1,10.0.0.2,53,22,T,O,A,C,15,3000,9,4500\",\"1714986010,10.0.0.1,10.0."
       "0.2,53,22,T,O,A,E,5,1000,9,4500\"]}]}]}}]}"},
      {"azure",
       "{\n"
       "  \"records\": [\n"
       "    "
       "{\"flowRecords\":{\"flows\":[{\"flowGroups\":[{\"flowTuples\":[\"1714986000000,10.0.0.1,10."
       "0.0.2,53,22,6,O,B,NX,0,0,0,0\",\n"
       " \"1714986010000,10.0.0.1,10.0.0.2,53,22,6,O,E,NX,20,4000,18,9000\",\"1714986005000,10.0.0."
       "1,10.0.0.3,53,22,6,O,B,NX,0,0,0,0\"]}]}]}}\n"
       "  ]\n"
       "}\n"},
      {"gcp",
       "[\n"
       "  {\n"
       "    \"jsonPayload\": "
       "{\"bytes_sent\":\"4000\",\"packets_sent\":\"20\",\"start_time\":\"2024-05-06T09:00:00.5Z\","
       "\"end_time\":\"2024-05-06T09:00:10Z\",\n"
       " \"connection\":{\"src_ip\":\"10.0.0.1\",\"src_port\":40000,\"dest_ip\":\"10.0.0.2\","
       "\"dest_port\":22,\"protocol\":6}}\n"
       "  }\n"
       "]\n"},
      {"nfdump",
       "firstSeen,duration,proto,srcAddr,srcPort,dstAddr,dstPort,packets,bytes,flows\n"
       "2024-05-06 09:00:00.2,10.0,6,10.0.0.1,40000,10.0.0.2,22,20,4000,1\n"
       "2024-05-06 09:00:00.3,10.0,6,10.0.0.2,22,10.0.0.1,40000,18,9000,1\n"},
      {"nfdump",
       "[{\"first\":\"2024-05-06T09:00:00\",\"last\":\"2024-05-06T09:00:10\",\"in_packets\":20,"
       "\"in_bytes\":4000,\"proto\":6,\n"
       " \"tcp_flags\":\"...AP.SF\",\"src_port\":40000,\"dst_port\":22,\"src4_addr\":\"10.0.0.1\","
       "\"dst4_addr\":\"10.0.0.2\"}]"},
      {"aws",
       "2024-05-06T09:01:00.000Z 2 1 eni-1 10.0.0.1 10.0.0.2 40000 22 6 20 4000 1714986000 "
       "1714986010 ACCEPT OK\n"
       "2 1 eni-1 10.0.0.1 10.0.0.3 40000 22 6 1 60 1714986005 1714986009 REJECT OK\n"
       "2 1 eni-1 - - - - - - - 1714986060 1714986120 - NODATA\n"},
      {"aws",
       "pkt-srcaddr srcaddr dstaddr srcport dstport protocol packets bytes start end tcp-flags\n"
       "10.0.0.1 10.0.0.7 10.0.0.2 53 22 6 20 4000 1714986000 1714986010 3\n"
       "- 10.0.0.1 10.0.0.3 53 22 6 1 60 1714986005 1714986009 2\n"},
      {"aws",
       "{\"messageType\":\"DATA_MESSAGE\",\"logEvents\":[{\"message\":\n"
       " \"2 1 eni-1 10.0.0.1 10.0.0.2 40000 22 6 20 4000 1714986000 1714986010 ACCEPT OK\"}]}"},
      {"aws",
       "timestamp,message\n"
       "1714986060000,2 1 eni-1 10.0.0.1 10.0.0.2 40000 22 6 20 4000 1714986000 1714986010 ACCEPT "
       "OK\n"},
      {"argus",
       "StartTime,Dur,Proto,SrcAddr,Sport,Dir,DstAddr,Dport,State,TotPkts,TotBytes,SrcBytes,"
       "SrcPkts\n"
       "2024/05/06 09:00:00.2,10,tcp,10.0.0.1,53,   ->,10.0.0.2,22,FSPA_FSPA,38,13000,4000,20\n"
       "2024/05/06 09:00:05,0,tcp,10.0.0.1,53,   ->,10.0.0.3,22,S_,1,74,74,1\n"
       "2024/05/06 09:00:06,0,arp,10.0.0.1,,  who,10.0.0.3,,INT,1,60,60,1\n"},
      {"silk",
       "     sIP|     dIP|sPort|dPort|pro|packets|bytes|  flags|                  sTime|duration|\n"
       "10.0.0.1|10.0.0.2|40000|   22|  6|     20| 4000|FS PA  |2024/05/06T09:00:00.250|  "
       "10.000|\n"},
      {"cicflowmeter",
       "Src IP,Src Port,Dst IP,Dst Port,Protocol,Timestamp,Flow Duration,Tot Fwd Pkts,Tot Bwd "
       "Pkts,TotLen Fwd Pkts,TotLen Bwd Pkts\n"
       "10.0.0.1,40000,10.0.0.2,22,6,06/05/2024 09:00:00 AM,10000000,20,18,4000.0,9000.0\n"
       "10.0.0.1,40000,10.0.0.3,22,6,16/05/2024 09:00:00 AM,-1,2,0,0.0,0.0\n"},
      {"palo_alto",
       "<14>May  6 09:00:00 fw 1,2024/05/06 09:00:00,7,TRAFFIC,start,1,2024/05/06 "
       "09:00:00,10.0.0.1,10.0.0.2,,,\"a, "
       "b\",,,ssh,,,,,,,,9,1,53,22,0,0,0x0,tcp,allow,374,300,74,4,2024/05/06 "
       "09:00:00,0,any,0,1,0x0,,,0,3,1,n/a\n"
       "<14>May  6 09:00:01 fw 1,2024/05/06 09:00:01,7,SYSTEM,general\n"
       "<14>May  6 09:00:10 fw 1,2024/05/06 09:00:10,7,TRAFFIC,end,1,2024/05/06 "
       "09:00:10,10.0.0.1,10.0.0.2,,,\"a, "
       "b\",,,ssh,,,,,,,,9,1,53,22,0,0,0x0,tcp,allow,13000,4000,9000,38,2024/05/06 "
       "09:00:00,10,any,0,2,0x0,,,0,20,18,tcp-fin\n"},
      {"palo_alto",
       "Type,Source address,Destination address,Session ID,Source Port,Destination Port,IP "
       "Protocol,Action,Bytes,Bytes Sent,Bytes Received,Start Time,Elapsed Time "
       "(sec),pkts_sent,pkts_received\n"
       "TRAFFIC,10.0.0.1,10.0.0.2,9,53,22,tcp,allow,13000,4000,9000,2024/05/06 09:00:00,10,20,18\n"
       "TRAFFIC,10.0.0.1,10.0.0.3,0,53,22,tcp,deny,60,60,0,2024/05/06 09:00:05,0,1,0\n"},
      {"fortigate",
       "<189>date=2024-05-06 time=11:00:04 tz=\"+0200\" logid=\"20\" type=\"traffic\" "
       "srcip=10.0.0.1 srcport=53 dstip=10.0.0.2 dstport=22 sessionid=9 proto=6 action=\"accept\" "
       "policyname=\"a b=c\" duration=4 sentbyte=2000 rcvdbyte=4500 sentpkt=10 rcvdpkt=9\n"
       "<189>eventtime=1714986010000000000 logid=\"13\" type=\"traffic\" srcip=10.0.0.1 srcport=53 "
       "dstip=10.0.0.2 dstport=22 sessionid=9 proto=6 action=\"close\" duration=10 sentbyte=4000 "
       "rcvdbyte=9000 sentpkt=20 rcvdpkt=18\n"
       "<189>eventtime=1714986005 logid=13 type=traffic srcip=10.0.0.1 srcport=53 dstip=10.0.0.3 "
       "dstport=22 sessionid=8 proto=6 action=deny sentbyte=0\n"},
      {"pfsense",
       "May  6 09:00:00 fw filterlog[9]: "
       "8,,,1,igb1,match,pass,in,4,0x0,,64,1,0,DF,6,tcp,60,10.0.0.1,10.0.0.2,53,22,0,S,1,,9,,mss\n"
       "May  6 09:00:01 fw sshd[3]: from 10.0.0.7 to 10.0.0.8\n"
       "May  6 09:00:05 fw filterlog[9]: "
       "4,,,2,igb1,match,block,in,6,0x00,0x0,64,TCP,6,40,fd00::1,fd00::3,53,22,0,S,1,,9,,\n"},
      {"iptables",
       "May  6 09:00:00 dropbox kernel: [ 9.2] IN=eth0 OUT= SRC=10.0.0.1 DST=10.0.0.2 LEN=60 "
       "PROTO=TCP SPT=53 DPT=22 SYN URGP=0\n"
       "May  6 09:00:05 dropbox kernel: [UFW BLOCK] IN=eth0 OUT= SRC=10.0.0.1 DST=10.0.0.3 LEN=61 "
       "PROTO=UDP SPT=40000 DPT=161 LEN=41\n"
       "May  6 09:00:06 dropbox kernel: IN=eth0 OUT= SRC=10.0.0.3 DST=10.0.0.1 LEN=89 PROTO=ICMP "
       "TYPE=3 CODE=3 [SRC=10.0.0.1 DST=10.0.0.3 LEN=61 PROTO=UDP SPT=1 DPT=2 ]\n"},
      {"windows_firewall",
       "#Fields: date time action protocol src-ip dst-ip src-port dst-port size tcpflags icmptype "
       "path\n"
       "2024-05-06 09:00:00 ALLOW TCP 10.0.0.1 10.0.0.2 53 22 0 - - SEND\n"
       "2024-05-06 09:00:05 DROP TCP 10.0.0.1 10.0.0.3 53 22 52 S - SEND\n"},
      {"sysmon",
       "UtcTime,Protocol,Initiated,SourceIp,SourcePort,DestinationIp,DestinationPort\n"
       "2024-05-06 09:00:00.250,tcp,false,10.0.0.1,53,10.0.0.2,22\n"},
      {"sysmon",
       "Level,Date and Time,Source,Event ID,Task Category\n"
       "Information,5/6/2024 11:00:00 AM,Sysmon,3,Network,\"Network connection "
       "detected:\r\nUtcTime: 2024-05-06 09:00:00.250\r\nProtocol: tcp\r\nSourceIp: "
       "10.0.0.1\r\nSourcePort: 53\r\nDestinationIp: 10.0.0.2\r\nDestinationPort: 22\"\n"},
      {"wireshark_packets",
       "\"No.\",\"Time\",\"Source\",\"Destination\",\"Protocol\",\"Length\",\"Info\"\n"
       "\"1\",\"2024-05-06 09:00:00.1\",\"Cisco_00:53:01\",\"Broadcast\",\"ARP\",\"42\",\"Who has "
       "10.0.0.2?\"\n"
       "\"2\",\"2024-05-06 09:00:00.2\",\"10.0.0.1\",\"10.0.0.2\",\"TCP\",\"74\",\"[TCP "
       "Retransmission] 53  >  22 [SYN] Seq=0\"\n"
       "\"3\",\"2024-05-06 09:00:00.3\",\"10.0.0.2\",\"10.0.0.1\",\"TCP\",\"74\",\"22  >  53 [SYN, "
       "ACK] Seq=0\"\n"
       "\"4\",\"2024-05-06 09:00:00.4\",\"10.0.0.2\",\"10.0.0.1\",\"SSHv2\",\"107\",\"Server: "
       "Protocol\"\n"},
      {"wireshark_conversations",
       "Address A,Port A,Address B,Port B,Bytes,Packets A → B,Bytes A → B,Packets B → A,Bytes B → "
       "A,Abs Start,Duration\n"
       "10.0.0.1,40000,10.0.0.2,22,13000,20,4000,18,9000,2024-05-06 09:00:00.1,10.0\n"},
      {"wireshark_conversations",
       "TCP Conversations\n"
       "Filter:<No Filter>\n"
       "10.0.0.1:40000 <-> 10.0.0.2:22  18 9 kB  20 4000 bytes  38 13 kB  1714986000.0  10.0\n"},
      {"tshark",
       "frame.time\tip.src\tip.dst\tip.proto\ttcp.srcport\ttcp.dstport\ttcp.flags\tip.len\n"
       "May  6, 2024 11:00:00.1 +02\t10.0.0.1\t10.0.0.2\t6\t53\t22\t0x0002\t60\n"
       "May  6, 2024 09:00:00.2 UTC\t10.0.0.2\t10.0.0.1\t6\t22\t53\t0x0012\t60\n"
       "May  6, 2024 09:00:05.0 UTC\t10.0.0.3,10.0.0.1\t10.0.0.1,10.0.0.3\t1,6\t53\t22\t\t88,60\n"},
      {"edge_list",
       "src,dst,start,end,proto,port,bytes,packets,action\n"
       "10.0.0.1,10.0.0.2,6 May 2024 09:00,6 May 2024 09:00:10,tcp,22,4000,20,allow\n"
       "10.0.0.1,10.0.0.3,1714986005,,tcp,22,60,1,Denied\n"},
  });
  return kSamples;
}

}  // namespace hostgraph::synthetic
