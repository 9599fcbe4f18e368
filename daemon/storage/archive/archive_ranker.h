#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/query/outside_view.h"
#include "core/query/ranker.h"
#include "daemon/storage/archive/archive_reader.h"

namespace hostgraph {

// Has ClickHouse sort and count the lists. Methods throw ArchiveError.
class ArchiveRanker final : public Ranker {
 public:
  // The hosts of a page get their ids from `view`.
  ArchiveRanker(ArchiveReader& reader, OutsideView& view) : reader_(reader), view_(view) {}

  std::optional<Listing<EdgeTotals>> Edges(const Filter& filter, const EdgeSelection& selection,
                                           Page page) override;
  std::optional<Listing<HostRow>> Hosts(const Filter& filter, HostSort sort, const HostSet& within,
                                        Page page) override;
  std::optional<Listing<Conversation>> Conversations(const Filter& filter,
                                                     const ConversationSelection& selection,
                                                     ConversationSort sort, Page page) override;
  std::optional<Listing<ServiceUse>> Services(const Filter& filter,
                                              const ConversationSelection& selection,
                                              Page page) override;

 private:
  std::optional<std::string> SelectChosen(const Filter& filter,
                                          const ConversationSelection& selection);

  template <typename Row, typename Parser, typename Converter>
  Listing<Row> FetchPage(std::string_view list, std::string_view order, Page page, Parser parse,
                         Converter convert);

  ArchiveReader& reader_;
  OutsideView& view_;
};

}  // namespace hostgraph
