#pragma once

#include <cstddef>
#include <cstdint>
#include <memory_resource>
#include <optional>
#include <stdexcept>
#include <string>
#include <tuple>

#include "core/query/budget.h"
#include "core/query/listing.h"
#include "daemon/system/external_sort.h"
#include "exporters/files/graph_file.h"

namespace hostgraph {

// The temporary files of an export failed. The message is for the user.
struct ExportError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Takes any number of edges in any order, and gives them as a file, most bytes first, a part at a
// time. What does not fit in its memory waits in $TMPDIR. Methods throw ExportError.
class EdgeFile {
 public:
  // The file has only the edges of `page`. Its edges take `memory_bytes`, and its hosts a quarter
  // as much. Until Finish is over, it may need twice `memory_bytes`.
  EdgeFile(GraphFormat format, Page page, size_t memory_bytes, std::pmr::memory_resource* memory);

  void Add(const FileEdge& edge);

  // After the last Add. If the budget runs out, the file must not be read.
  void Finish(Budget& budget);

  // Empty at the end.
  std::string NextPart();

 private:
  // A host as the end of an edge. `place` rises from the start of the file.
  struct Mention {
    Address host;
    uint64_t place = 0;
  };

  struct Heavier {
    bool operator()(const FileEdge& a, const FileEdge& b) const {
      return std::tie(b.traffic.bytes, a.src, a.dst) < std::tie(a.traffic.bytes, b.src, b.dst);
    }
  };
  struct ByHost {
    bool operator()(const Mention& a, const Mention& b) const {
      return std::tie(a.host, a.place) < std::tie(b.host, b.place);
    }
  };
  struct ByPlace {
    bool operator()(const Mention& a, const Mention& b) const { return a.place < b.place; }
  };

  enum class Section : uint8_t { kHead, kHosts, kEdges, kNone };

  void StartPage(Budget& budget);
  std::optional<FileEdge> NextOfPage();
  void GatherMentions(ExternalSort<Mention, ByHost>& mentions, Budget& budget);
  void ListHosts(Budget& budget);
  void AppendNext(std::string& text);

  const GraphSyntax& syntax_;
  Page page_;
  size_t host_bytes_;  // For each structure that lists the hosts.
  std::pmr::memory_resource* memory_;
  ExternalSort<FileEdge, Heavier> edges_;
  ExternalSort<Mention, ByPlace> hosts_;  // The first mention of each.
  size_t left_of_page_ = 0;
  Section section_ = Section::kHead;
};

}  // namespace hostgraph
