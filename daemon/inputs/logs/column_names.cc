#include "daemon/inputs/logs/column_names.h"

#include <array>

#include "core/model/text.h"

namespace hostgraph {
namespace {

// Each starts with the name that the format knows. Of the others, an earlier one is preferred.
constexpr auto kSynonyms = std::to_array<std::string_view>({
    "src srcip sourceip srcaddr srcaddress sourceaddress sourceipaddress sourceaddr sa saddr ipsrc "
    "ipv4srcaddr sourceipv4address srchost sourcehost source from fromnodeid fromnode fromip "
    "clientip client sender origin idorigh origh sip",
    "dst dstip destip destinationip dstaddr dstaddress destaddr destinationaddress "
    "destinationipaddress da daddr ipdst ipv4dstaddr destinationipv4address dsthost "
    "destinationhost destination dest targetip target to tonodeid tonode toip serverip server "
    "receiver recipient idresph resph dip",
    "time timestamp ts datetime timeutc unixtime unixts epoch frametimeepoch starttime start stime "
    "firstseen datefirstseen flowstart t",
    "end endtime etime te lastseen ltime flowend",
    "duration dur td",
    "bytes origipbytes ibyt inbytes bytessent sentbytes octets doctets bytecount totalbytes iplen "
    "origbytes sbytes numbytes size length len weight",
    "packets origpkts ipkt inpkts inpackets packetssent pkts dpkts packetcount totalpackets "
    "numpackets",
    "protocol proto pr prot ipproto ipprotocol transport",
    "srcport sourceport sport sp spt idorigp origp l4srcport clientport",
    "dstport destport destinationport dport dp dpt dsport idrespp respp l4dstport serverport "
    "targetport port",
    "bytesreceived respipbytes obyt outbytes receivedbytes rcvdbytes respbytes dbytes",
    "packetsreceived resppkts opkt outpkts outpackets",
    "action verdict disposition",
    "date day",
});

// As in "Duration (ms)".
bool NamesAnotherUnitThanSeconds(std::string_view column) {
  const size_t bracket = column.find_first_of("([");
  return bracket != std::string_view::npos &&
         !Lowercase(column.substr(bracket + 1)).starts_with('s');
}

}  // namespace

EdgeListColumns EdgeListColumns::Of(std::span<const std::string> header) {
  std::vector<CellName> given;
  for (const std::string& column : header) {
    const CellName name = CellName().Then(column);
    given.push_back(name == CellName("duration") && NamesAnotherUnitThanSeconds(column) ? CellName()
                                                                                        : name);
  }
  // Beside a count of one direction, the plain name is that of both.
  const auto prefer = [&](CellName one_way, CellName plain) {
    if (std::ranges::count(given, one_way) == 0) return;
    std::ranges::replace(given, plain, CellName());
    std::ranges::replace(given, one_way, plain);
  };
  prefer("bytes_sent", "bytes");
  prefer("packets_sent", "packets");
  if (std::ranges::count(given, CellName("spkts")) > 0)
    std::ranges::replace(given, CellName("dpkts"), CellName("packets_received"));
  prefer("spkts", "packets");
  EdgeListColumns columns{.names = std::vector<CellName>(header.size())};
  for (const std::string_view line : kSynonyms) {
    const std::vector<std::string_view> synonyms = Split(line, ' ');
    for (const std::string_view synonym : synonyms) {
      const auto found = std::ranges::find(given, CellName().Then(synonym));
      if (found == given.end()) continue;
      if (std::ranges::count(given, *found) > 1) columns.repeated = header[found - given.begin()];
      columns.names[found - given.begin()] = CellName().Then(synonyms.front());
      ++columns.used;
      break;
    }
  }
  if (!columns.Has("time")) std::ranges::replace(columns.names, CellName("date"), CellName("time"));
  return columns;
}

}  // namespace hostgraph
