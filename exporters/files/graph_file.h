#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "core/model/address.h"
#include "core/model/time.h"
#include "core/model/traffic.h"

namespace hostgraph {

enum class GraphFormat : uint8_t { kCsv, kGraphMl, kDot };

struct FileEdge {
  Address src;
  Address dst;
  Activity traffic;
  Time first_seen;
  Time last_seen;
};

// How edges are written for other tools. A file is the head, the hosts, the edges and the tail.
struct GraphSyntax {
  static const GraphSyntax& Of(GraphFormat format);

  std::string_view extension;
  std::string_view content_type;
  std::string_view head;
  void (*append_host)(std::string& text, Address host);  // Null if hosts are not declared.
  void (*append_edge)(std::string& text, const FileEdge& edge);
  std::string_view tail;
};

}  // namespace hostgraph
