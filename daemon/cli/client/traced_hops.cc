#include "daemon/cli/client/traced_hops.h"

#include <boost/unordered/unordered_flat_map.hpp>
#include <cstdint>
#include <map>
#include <string>
#include <utility>

#include "core/model/text.h"
#include "core/query/listing.h"
#include "daemon/cli/client/output.h"
#include "daemon/cli/client/reach_request.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

// A host that only a log names is in no packet, and so is the address of its name.
Address AddressIn(const json::value& host) {
  return Address::TryParse(host.as_string())
      .value_or(Address{.high = Address::kNameBlock << 48, .low = 0});
}

Time TimeIn(const json::value& row) { return ParseTime(row.at("time").as_string()).value(); }

PacketSelection::Hops HopsOfPath(const json::array& path, bool is_ordered) {
  std::map<std::pair<Address, Address>, TimeRange> hops;
  TimeRange since_arrival;
  for (const json::value& hop : path) {
    hops[{AddressIn(hop.at("src")), AddressIn(hop.at("dst"))}] = since_arrival;
    if (is_ordered) since_arrival.from = TimeIn(hop);
  }
  return [hops = std::move(hops)](Address from, Address to) {
    const auto found = hops.find({from, to});
    return found == hops.end() ? kNoTime : found->second;
  };
}

PacketSelection::Hops HopsAmongReached(const json::array& hosts, const ArgumentValues& search,
                                       Duration resolution) {
  const bool is_backwards = search.Get("direction") == "in";
  const uint64_t max_hops = ParseDecimal(search.Get("max_hops").value_or("")).value_or(UINT64_MAX);
  const Address start = AddressIn(json::value(search.Get("src").value_or("")));
  // When the search could go on from each host.
  boost::unordered_flat_map<Address, TimeRange> onwards{{start, TimeRange()}};
  for (const json::value& host : hosts) {
    TimeRange when;
    if (search.Has("ordered") && is_backwards) when.to = TimeIn(host) + resolution;
    if (search.Has("ordered") && !is_backwards) when.from = TimeIn(host);
    onwards.emplace(AddressIn(host.at("host")),
                    AsNumber(host.at("hops")) < max_hops ? when : kNoTime);
  }
  return [onwards = std::move(onwards), start, is_backwards](Address from, Address to) {
    if (is_backwards) std::swap(from, to);
    const auto found = onwards.find(from);
    const bool leads_on =
        found != onwards.end() && to != start && to != from && onwards.contains(to);
    return leads_on ? found->second : kNoTime;
  };
}

}  // namespace

ClientResult<PacketSelection::Hops> AskForHops(const ArgumentValues& search, Duration resolution,
                                               DaemonClient& client) {
  ArgumentValues sent = search;
  sent.Set("limit", {std::to_string(Page::kMaxLimit)});
  const auto request = BuildReachRequest(sent);
  if (!request) return tl::unexpected(UsageFailure(request.error()));
  const auto answer = client.Ask({.target = request->target});
  if (!answer) return tl::unexpected(answer.error());
  if (const json::value* because = answer->as_object().if_contains("incomplete_because"))
    PrintNote("the search is incomplete: " + AsText(*because));
  if (search.Has("dst")) {
    if (answer->at("reachable") == false) PrintNote("there is no such path");
    return HopsOfPath(answer->at("path").as_array(), search.Has("ordered"));
  }
  if (AsNumber(answer->at("total")) > Page::kMaxLimit)
    return tl::unexpected(
        OtherFailure(fmt::format("over {} hosts are in reach; give --max-hops", Page::kMaxLimit)));
  return HopsAmongReached(answer->at("items").as_array(), search, resolution);
}

}  // namespace hostgraph::cli
