#pragma once

#include <array>
#include <memory_resource>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/address.h"
#include "core/model/time.h"
#include "core/model/traffic.h"
#include "core/query/budget.h"

namespace hostgraph {

enum class GraphFormat : uint8_t { kCsv, kGraphMl, kDot };

// Edges as a file for other tools. The text is made a part at a time, so it is never held whole.
class GraphFile {
 public:
  struct Edge {
    Address src;
    Address dst;
    Activity traffic;
    Time first_seen;
    Time last_seen;
  };

  // The file is not whole if the budget runs out.
  GraphFile(GraphFormat format, std::pmr::vector<Edge> edges, Budget& budget);

  std::string_view content_type() const;

  // Empty at the end.
  std::string NextPart();

 private:
  std::string Line(size_t index) const;

  GraphFormat format_;
  std::pmr::vector<Edge> edges_;
  std::pmr::vector<Address> hosts_;  // Where the format declares them.
  size_t next_line_ = 0;
};

}  // namespace hostgraph
