#include "exporters/files/graph_file.h"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <boost/algorithm/string/replace.hpp>
#include <cmath>
#include <initializer_list>
#include <utility>

#include "exporters/files/csv.h"

namespace hostgraph {
namespace {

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

// An address has nothing to escape, and most hosts are addresses.
std::string CsvHost(Address host) {
  return host.IsName() ? CsvCell(host.ToString()) : host.ToString();
}

std::string XmlHost(Address host) {
  return host.IsName() ? XmlText(host.ToString()) : host.ToString();
}

std::string DotHost(Address host) {
  return host.IsName() ? DotText(host.ToString()) : '"' + host.ToString() + '"';
}

// By way of a buffer, because fmt writes into a string a character at a time.
template <typename Format, typename... Values>
void AppendLine(std::string& text, const Format& format, const Values&... values) {
  fmt::memory_buffer line;
  fmt::format_to(fmt::appender(line), format, values...);
  text.append(line.data(), line.size());
}

void AppendCsvEdge(std::string& text, const FileEdge& edge) {
  AppendLine(text, FMT_COMPILE("{},{},{},{},{},{},{}\n"), CsvHost(edge.src), CsvHost(edge.dst),
             edge.traffic.bytes, edge.traffic.packets, FormatTime(edge.first_seen),
             FormatTime(edge.last_seen), edge.traffic.connections);
}

void AppendGraphMlHost(std::string& text, Address host) {
  AppendLine(text, FMT_COMPILE("<node id=\"{}\"/>\n"), XmlHost(host));
}

void AppendGraphMlEdge(std::string& text, const FileEdge& edge) {
  AppendLine(text,
             FMT_COMPILE(R"(<edge source="{}" target="{}"><data key="bytes">{}</data>)"
                         R"(<data key="packets">{}</data><data key="first_seen">{}</data>)"
                         R"(<data key="last_seen">{}</data><data key="connections">{}</data>)"
                         "</edge>\n"),
             XmlHost(edge.src), XmlHost(edge.dst), edge.traffic.bytes, edge.traffic.packets,
             FormatTime(edge.first_seen), FormatTime(edge.last_seen), edge.traffic.connections);
}

void AppendDotHost(std::string& text, Address host) {
  // Graphviz reads entities in a label.
  AppendLine(text, FMT_COMPILE("  {} [label={}];\n"), DotHost(host),
             DotText(Replaced(host.ToString(), {{"&", "&amp;"}})));
}

void AppendDotEdge(std::string& text, const FileEdge& edge) {
  const double width = std::max(std::log10(static_cast<double>(edge.traffic.bytes) + 1) - 3, 1.0);
  AppendLine(text,
             FMT_COMPILE(R"(  {} -> {} [bytes={}, packets={}, first_seen="{}", last_seen="{}",)"
                         " penwidth={:.1f}, connections={}];\n"),
             DotHost(edge.src), DotHost(edge.dst), edge.traffic.bytes, edge.traffic.packets,
             FormatTime(edge.first_seen), FormatTime(edge.last_seen), width,
             edge.traffic.connections);
}

constexpr auto kSyntaxes = std::to_array<GraphSyntax>({
    {.extension = "csv",
     .content_type = "text/csv; charset=utf-8",
     .head = "src,dst,bytes,packets,first_seen,last_seen,connections\n",
     .append_host = nullptr,
     .append_edge = AppendCsvEdge,
     .tail = ""},
    {.extension = "graphml",
     .content_type = "application/graphml+xml; charset=utf-8",
     .head = R"(<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="bytes" for="edge" attr.name="bytes" attr.type="long"/>
<key id="packets" for="edge" attr.name="packets" attr.type="long"/>
<key id="first_seen" for="edge" attr.name="first_seen" attr.type="string"/>
<key id="last_seen" for="edge" attr.name="last_seen" attr.type="string"/>
<key id="connections" for="edge" attr.name="connections" attr.type="long"/>
<graph edgedefault="directed">
)",
     .append_host = AppendGraphMlHost,
     .append_edge = AppendGraphMlEdge,
     .tail = "</graph>\n</graphml>\n"},
    {.extension = "dot",
     .content_type = "text/vnd.graphviz; charset=utf-8",
     .head = "digraph hostgraph {\n",
     .append_host = AppendDotHost,
     .append_edge = AppendDotEdge,
     .tail = "}\n"},
});

}  // namespace

const GraphSyntax& GraphSyntax::Of(GraphFormat format) {
  return kSyntaxes.at(static_cast<size_t>(format));
}

}  // namespace hostgraph
