#include "exporters/files/graph_file.h"

#include <fmt/core.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>

#include "exporters/files/csv.h"

namespace hostgraph {
namespace {

constexpr size_t kPartBytes = size_t{64} << 10;

using Replacements = std::initializer_list<std::pair<std::string_view, std::string_view>>;

std::string Replaced(std::string text, Replacements replacements) {
  for (const auto& [from, to] : replacements) boost::replace_all(text, from, to);
  return text;
}

std::string XmlText(std::string_view name) {
  // XML cannot hold the last two in any way.
  return Replaced(std::string(name), {{"&", "&amp;"},
                                      {"<", "&lt;"},
                                      {">", "&gt;"},
                                      {"\"", "&quot;"},
                                      {"\xef\xbf\xbe", "\\ufffe"},
                                      {"\xef\xbf\xbf", "\\uffff"}});
}

std::string DotText(std::string_view name) {
  return '"' + Replaced(std::string(name), {{"\\", "\\\\"}, {"\"", "\\\""}}) + '"';
}

// In `host`, {0} is the name and {1} its label. In `edge` follow src, dst, bytes, packets, the two
// times, a width, and connections.
struct Syntax {
  std::string_view content_type;
  std::string (*escape)(std::string_view);
  std::string_view head;
  std::string_view host;
  std::string_view edge;
  std::string_view tail;
};

constexpr auto kSyntaxes = std::to_array<Syntax>({
    {.content_type = "text/csv; charset=utf-8",
     .escape = CsvCell,
     .head = "src,dst,bytes,packets,first_seen,last_seen,connections\n",
     .host = "",
     .edge = "{0},{1},{2},{3},{4},{5},{7}\n",
     .tail = ""},
    {.content_type = "application/graphml+xml; charset=utf-8",
     .escape = XmlText,
     .head = R"(<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="bytes" for="edge" attr.name="bytes" attr.type="long"/>
<key id="packets" for="edge" attr.name="packets" attr.type="long"/>
<key id="first_seen" for="edge" attr.name="first_seen" attr.type="string"/>
<key id="last_seen" for="edge" attr.name="last_seen" attr.type="string"/>
<key id="connections" for="edge" attr.name="connections" attr.type="long"/>
<graph edgedefault="directed">
)",
     .host = "<node id=\"{0}\"/>\n",
     .edge = R"(<edge source="{0}" target="{1}"><data key="bytes">{2}</data>)"
             R"(<data key="packets">{3}</data><data key="first_seen">{4}</data>)"
             "<data key=\"last_seen\">{5}</data><data key=\"connections\">{7}</data></edge>\n",
     .tail = "</graph>\n</graphml>\n"},
    {.content_type = "text/vnd.graphviz; charset=utf-8",
     .escape = DotText,
     .head = "digraph hostgraph {\n",
     .host = "  {0} [label={1}];\n",
     .edge = R"(  {0} -> {1} [bytes={2}, packets={3}, first_seen="{4}", last_seen="{5}",)"
             " penwidth={6:.1f}, connections={7}];\n",
     .tail = "}\n"},
});

const Syntax& SyntaxOf(GraphFormat format) { return kSyntaxes[static_cast<size_t>(format)]; }

}  // namespace

GraphFile::GraphFile(GraphFormat format, std::pmr::vector<Edge> edges, Budget& budget)
    : format_(format), edges_(std::move(edges)), hosts_(edges_.get_allocator()) {
  if (SyntaxOf(format).host.empty()) return;
  QuerySet<Address> seen(edges_.get_allocator());
  for (const Edge& edge : edges_) {
    if (!budget.Spend(2)) return;
    for (const Address host : {edge.src, edge.dst}) {
      if (seen.insert(host).second) hosts_.push_back(host);
    }
  }
}

std::string_view GraphFile::content_type() const { return SyntaxOf(format_).content_type; }

std::string GraphFile::NextPart() {
  std::string part;
  while (part.size() < kPartBytes && next_line_ < hosts_.size() + edges_.size() + 2) {
    part += Line(next_line_++);
  }
  return part;
}

std::string GraphFile::Line(size_t index) const {
  const Syntax& syntax = SyntaxOf(format_);
  if (index-- == 0) return std::string(syntax.head);
  if (index < hosts_.size()) {
    const std::string name = hosts_[index].ToString();
    // Graphviz reads entities in a label.
    return fmt::format(fmt::runtime(syntax.host), syntax.escape(name),
                       syntax.escape(Replaced(name, {{"&", "&amp;"}})));
  }
  index -= hosts_.size();
  if (index == edges_.size()) return std::string(syntax.tail);
  const auto& [src, dst, traffic, first_seen, last_seen] = edges_[index];
  const double width = std::max(std::log10(static_cast<double>(traffic.bytes) + 1) - 3, 1.0);
  return fmt::format(fmt::runtime(syntax.edge), syntax.escape(src.ToString()),
                     syntax.escape(dst.ToString()), traffic.bytes, traffic.packets,
                     FormatTime(first_seen), FormatTime(last_seen), width, traffic.connections);
}

}  // namespace hostgraph
