#include "tests/daemon/storage/all_answers.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <iterator>

#include "core/analytics/host_graph.h"
#include "core/query/match/matcher.h"
#include "core/query/ordered_reach.h"
#include "core/query/overview.h"
#include "core/query/seen.h"
#include "core/query/timeline.h"

namespace hostgraph {
namespace {

constexpr Page kLongPage{.limit = 10'000};

class AnswerWriter {
 public:
  AnswerWriter(GraphView& view, const AllQuestions& asked)
      : view_(view), asked_(asked), filter_(asked.filter) {}

  std::string WriteAll() && {
    WriteLists();
    WriteAboutHost();
    WriteConversations();
    WriteSearches();
    return std::move(text_);
  }

 private:
  void WriteLists() {
    Write(ListEdges(view_, filter_, asked_.edges, kLongPage));
    Write(ListHosts(view_, filter_, HostSort::kInPeers, asked_.edges.src, kLongPage));
    for (const auto& [start, traffic] :
         Timeline(view_, filter_, asked_.edges, asked_.step, kLongPage).steps.TakeRows()) {
      Line("step", FormatTime(start), Text(traffic));
    }
    const Overview overview =
        MakeOverview(view_, filter_, HostSort::kBytes, {}, {.offset = 1, .limit = 5});
    Write(overview.hosts);
    Write(overview.edges);
    Write(overview.services);
    for (const ZoneTotals& zone : overview.zones) Line("zone", Text(zone.traffic), zone.services);
    Line("copied", EdgeCopy::Of(view_, filter_).edges.size());
  }

  void WriteAboutHost() {
    const HostId host = view_.Find(asked_.host).value();
    Write({.host = host, .totals = view_.TotalsOf(host, filter_)});
    for (const Direction direction : {Direction::kOut, Direction::kIn}) {
      Write(ListEdges(view_, filter_, EdgeSelection::Of(asked_.host, direction), kLongPage));
      for (const auto& [service, traffic] : ServicesOf(view_, filter_, Ends::Of(host, direction)))
        Line("uses", service.ToString(), Text(traffic));
    }
  }

  void WriteConversations() {
    for (const ConversationSelection& selection :
         {ConversationSelection{.clients = asked_.edges.src, .servers = asked_.edges.dst},
          ConversationSelection{.either_end = HostsOf(asked_.host), .needs_call = true}}) {
      Write(ListConversations(view_, filter_, selection, ConversationSort::kBytes, kLongPage));
      Write(ListChanges(view_, filter_, selection, {.baseline = asked_.baseline},
                        ConversationSort::kLastSeen, kLongPage));
      Write(ListServices(view_, filter_, selection, kLongPage));
    }
  }

  void WriteSearches() {
    for (const auto list : {ListReachable, ListOrderedReachable}) {
      for (const Direction direction : {Direction::kOut, Direction::kIn}) {
        for (const ReachedHost& row :
             list(view_, filter_, asked_.host, direction, kAnyHops, kLongPage).TakeRows()) {
          Line("reached", Name(row.host), row.hops, FormatTime(row.time.value_or(Time())));
        }
      }
    }
    Line("matches", ListMatches(view_, asked_.pattern, filter_, {}).total());
  }

  template <typename Row>
  void Write(const Listing<Row>& listing) {
    Line("total", listing.total());
    for (const Row& row : listing.rows()) Write(row);
  }

  void Write(const EdgeTotals& edge) {
    Line("edge", Name(edge.src), Name(edge.dst), Text(edge.traffic),
         Text(WhenEdgeSeen(view_, edge, filter_)));
  }

  void Write(const HostRow& row) {
    const auto& [out, in] = row.totals;
    Line("host", Name(row.host), Text(out.traffic), out.peers, Text(in.traffic), in.peers,
         Text(row.span.empty() ? WhenHostSeen(view_, row.host, filter_) : Seen::In(row.span)));
  }

  void Write(const ServiceUse& use) {
    Line("service", use.service.ToString(), Text(use.traffic), use.clients, use.servers);
  }

  void Write(const Conversation& row) {
    Line("conversation", Name(row.client), Name(row.server), row.service.ToString(),
         row.is_in_range, row.sent.bytes, row.received.packets, fmt::format("{}", row.connections),
         Text(Seen::In(row.span)));
  }

  template <typename... Values>
  void Line(const Values&... values) {
    (fmt::format_to(std::back_inserter(text_), "{} ", values), ...);
    text_ += '\n';
  }

  std::string Name(HostId host) const { return view_.AddressOf(host).ToString(); }
  static std::string Text(Activity traffic) {
    return fmt::format("{}/{}/{}", traffic.bytes, traffic.packets, traffic.connections);
  }
  static std::string Text(const Seen& seen) {
    return FormatTime(seen.first.value_or(Time())) + '/' + FormatTime(seen.last.value_or(Time()));
  }

  GraphView& view_;
  const AllQuestions& asked_;
  const Filter& filter_;
  std::string text_;
};

}  // namespace

std::string AllAnswers(GraphView& view, const AllQuestions& asked) {
  return AnswerWriter(view, asked).WriteAll();
}

}  // namespace hostgraph
