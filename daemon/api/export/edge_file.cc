#include "daemon/api/export/edge_file.h"

#include <algorithm>
#include <type_traits>
#include <utility>
#include <vector>

#include "daemon/system/temporary_file.h"

namespace hostgraph {
namespace {

constexpr size_t kPartBytes = size_t{64} << 10;

// The disk may be the history's too, and another export may begin at the same time.
SortRoom RoomOf(size_t memory_bytes, std::pmr::memory_resource* memory) {
  return {
      .memory_bytes = memory_bytes, .memory = memory, .file_bytes = TemporaryFile::FreeBytes() / 3};
}

template <typename Value>
Value OrThrow(Result<Value> result) {
  if (!result)
    throw ExportError("the export is too large to sort in memory, and " + result.error());
  if constexpr (!std::is_void_v<Value>) return *std::move(result);
}

}  // namespace

EdgeFile::EdgeFile(GraphFormat format, Page page, size_t memory_bytes,
                   std::pmr::memory_resource* memory)
    : syntax_(GraphSyntax::Of(format)),
      page_(page),
      host_bytes_(memory_bytes / 4),
      memory_(memory),
      edges_(RoomOf(memory_bytes, memory)),
      hosts_(RoomOf(host_bytes_, memory)) {}

void EdgeFile::Add(const FileEdge& edge) { OrThrow(edges_.Add(edge)); }

void EdgeFile::Finish(Budget& budget) {
  OrThrow(edges_.Finish());
  if (syntax_.append_host != nullptr) ListHosts(budget);
  OrThrow(hosts_.Finish());
  StartPage(budget);
}

std::string EdgeFile::NextPart() {
  std::string part;
  while (part.size() < kPartBytes && section_ != Section::kNone) AppendNext(part);
  return part;
}

void EdgeFile::StartPage(Budget& budget) {
  OrThrow(edges_.Rewind());
  size_t skipped = 0;
  while (skipped < page_.offset && budget.Spend() && OrThrow(edges_.Next())) ++skipped;
  left_of_page_ = page_.limit;
}

std::optional<FileEdge> EdgeFile::NextOfPage() {
  if (left_of_page_ == 0) return std::nullopt;
  --left_of_page_;
  return OrThrow(edges_.Next());
}

// Each host's first mention, and some of its later ones.
void EdgeFile::GatherMentions(ExternalSort<Mention, ByHost>& mentions, Budget& budget) {
  using Slot = std::optional<Address>;
  std::pmr::vector<Slot> recent(std::min<uint64_t>(host_bytes_ / sizeof(Slot), edges_.size()) + 1,
                                memory_);
  uint64_t place = 0;
  StartPage(budget);
  for (auto edge = NextOfPage(); edge && budget.Spend(); edge = NextOfPage()) {
    for (const Address host : {edge->src, edge->dst}) {
      if (std::exchange(recent[hash_value(host) % recent.size()], host) != host)
        OrThrow(mentions.Add({.host = host, .place = place++}));
    }
  }
}

// Hosts are declared in the order in which the edges name them.
void EdgeFile::ListHosts(Budget& budget) {
  ExternalSort<Mention, ByHost> mentions(RoomOf(host_bytes_, memory_));
  GatherMentions(mentions, budget);
  OrThrow(mentions.Finish());
  std::optional<Address> previous;
  while (const auto mention = OrThrow(mentions.Next())) {
    if (!budget.Spend()) return;
    if (std::exchange(previous, mention->host) != mention->host) OrThrow(hosts_.Add(*mention));
  }
}

void EdgeFile::AppendNext(std::string& text) {
  if (section_ == Section::kHead) {
    text += syntax_.head;
    section_ = Section::kHosts;
  } else if (section_ == Section::kHosts) {
    if (const auto mention = OrThrow(hosts_.Next())) {
      syntax_.append_host(text, mention->host);
    } else {
      section_ = Section::kEdges;
    }
  } else if (const auto edge = NextOfPage()) {
    syntax_.append_edge(text, *edge);
  } else {
    text += syntax_.tail;
    section_ = Section::kNone;
  }
}

}  // namespace hostgraph
