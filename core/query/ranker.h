#pragma once

#include <optional>

#include "core/query/conversations.h"
#include "core/query/edge_selection.h"
#include "core/query/hosts.h"
#include "core/query/listing.h"
#include "core/query/services.h"

namespace hostgraph {

// A store that sorts and counts by itself, so that only a page has to be fetched. Each method gives
// what the List function of its name does, or nothing if it cannot take that selection.
class Ranker {
 public:
  Ranker() = default;
  Ranker(const Ranker&) = delete;
  Ranker& operator=(const Ranker&) = delete;
  virtual ~Ranker() = default;

  virtual std::optional<Listing<EdgeTotals>> Edges(const Filter& filter,
                                                   const EdgeSelection& selection, Page page) = 0;
  virtual std::optional<Listing<HostRow>> Hosts(const Filter& filter, HostSort sort,
                                                const HostSet& within, Page page) = 0;
  virtual std::optional<Listing<Conversation>> Conversations(const Filter& filter,
                                                             const ConversationSelection& selection,
                                                             ConversationSort sort, Page page) = 0;
  virtual std::optional<Listing<ServiceUse>> Services(const Filter& filter,
                                                      const ConversationSelection& selection,
                                                      Page page) = 0;
};

}  // namespace hostgraph
