#include "daemon/api/memory_advice.h"

#include <fmt/format.h>

#include <algorithm>
#include <string_view>
#include <vector>

#include "config/size.h"
#include "core/model/text.h"

namespace hostgraph {
namespace {

// About what a row of a list takes, with its text.
constexpr size_t kListedRowBytes = 256;

// Whether that many rows would take a good part of the memory.
bool AreManyRows(std::string_view count, size_t memory_bytes) {
  return ParseDecimal(count).value_or(0) > memory_bytes / 16 / kListedRowBytes;
}

// The window has its hosts and edges at hand. From a store, a query holds those that it meets.
bool ReadsStore(const Call& call) {
  const std::string_view tier = call.Parameter("tier");
  return tier == "history" || tier == "archive" ||
         (tier == "auto" && !call.Parameter("from").empty() && call.backend.history() != nullptr);
}

}  // namespace

HttpResponse TooLargeForMemory(const Route& route, const Call& call) {
  const size_t memory_bytes = call.backend.query_memory.limit();
  std::vector<std::string_view> cures;
  if (!call.AsksExport()) {
    if (AreManyRows(call.Parameter("limit"), memory_bytes)) cures.emplace_back("lower limit");
    if (AreManyRows(call.Parameter("offset"), memory_bytes)) cures.emplace_back("lower offset");
  }
  if (!route.to_need_less.empty()) cures.push_back(route.to_need_less);
  if (route.pool == Pool::kAnalytics || ReadsStore(call))
    cures.emplace_back("ask about a shorter range or fewer services");
  cures.emplace_back(cures.empty() ? "raise memory_limit" : "or raise memory_limit");
  HttpResponse refusal = HttpResponse::Error(
      503, fmt::format("the query does not fit in the {} of memory for queries, even alone; {}, "
                       "of which queries get at least an eighth",
                       FormatSize(memory_bytes), fmt::join(cures, ", ")));
  std::erase_if(refusal.headers, [](const auto& header) { return header.first == "Retry-After"; });
  return refusal;
}

HttpResponse NoTurnForMemory() {
  return HttpResponse::Error(503,
                             "other queries held the memory that this one needs, and it did not "
                             "get its turn within http.query_timeout; try again");
}

}  // namespace hostgraph
