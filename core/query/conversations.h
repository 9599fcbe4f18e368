#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "core/model/host_set.h"
#include "core/query/edge_selection.h"
#include "core/query/graph_view.h"
#include "core/query/listing.h"

namespace hostgraph {

// All traffic between one client and one service of one server.
struct Conversation {
  uint64_t bytes() const { return sent.bytes + received.bytes; }
  uint64_t all_connections() const;

  // Some of its traffic, in the direction that the label says.
  void Add(Label label, Activity traffic, TimeRange seen, bool is_baseline) {
    service = label.service();
    (is_baseline ? is_in_baseline : is_in_range) = true;
    (label.initiated() ? sent : received) += traffic.sent();
    connections.at(static_cast<size_t>(label.outcome())) += traffic.connections;
    span = span.Hull(seen);
  }

  // Whether the client sent anything.
  bool has_call() const { return sent != Traffic{} || all_connections() > 0; }

  HostId client = 0;
  HostId server = 0;
  Service service{0};
  bool is_in_range = false;
  bool is_in_baseline = false;
  Traffic sent{};  // As the client sees it.
  Traffic received{};
  std::array<uint64_t, NamesOf(Outcome{}).size()> connections{};  // By outcome.
  TimeRange span = kNoTime;  // It ends just after the start of the last tick.
};

struct ConversationSelection {
  HostSet clients{};
  HostSet servers{};
  HostSet either_end{};
  bool needs_call = false;  // Leaves out those in which the client sent nothing.
};

// Selections that have no conversation in common, with the client as the source. One host at either
// end makes two that can each be looked up.
std::vector<EdgeSelection> SplitByEnd(const ConversationSelection& selection);

using ConversationVisitor = absl::FunctionRef<void(const Conversation&)>;

// Visits each one once, in no particular order. With a `baseline`, also those of that time, whose
// traffic is summed with the range's. It may read the view several times. Its ids may pass: see
// GraphView::Keep.
void ForEachConversation(GraphView& view, const Filter& filter,
                         const ConversationSelection& selection, std::optional<TimeRange> baseline,
                         ConversationVisitor visit);

enum class ConversationSort : uint8_t {
  kBytes,
  kSent,
  kReceived,
  kConnections,
  kFirstSeen,  // Oldest first. All others put the greatest first.
  kLastSeen,
};

// Equals by client, server and service.
Listing<Conversation> ListConversations(GraphView& view, const Filter& filter,
                                        const ConversationSelection& selection,
                                        ConversationSort sort, Page page);

struct ChangeQuestion {
  TimeRange baseline{};
  bool wants_new = true;
  bool wants_gone = true;
};

// Those that are in only one of the range and the baseline, each with its traffic there.
Listing<Conversation> ListChanges(GraphView& view, const Filter& filter,
                                  const ConversationSelection& selection, ChangeQuestion question,
                                  ConversationSort sort, Page page);

}  // namespace hostgraph
