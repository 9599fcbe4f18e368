#include "daemon/cli/views.h"

#include <fmt/format.h>

#include <boost/json/array.hpp>
#include <boost/json/object.hpp>

#include "core/model/text.h"

namespace hostgraph {
namespace {

namespace json = boost::json;
using Columns = std::vector<TextTable::Column>;
using enum TextTable::Kind;

TextTable::Column Field(const std::string& name, TextTable::Kind kind = kText) {
  return {.heading = name, .pointer = fmt::format("/{}", name), .kind = kind};
}

Columns WithTraffic(Columns columns) {
  columns.insert(columns.end(), {Field("bytes", kBytes), Field("packets", kCount)});
  return columns;
}

Columns WithTimes(Columns columns) {
  columns.insert(columns.end(), {Field("first_seen"), Field("last_seen")});
  return columns;
}

View ListOf(const json::value& answer, Columns columns) {
  return {.table = {.columns = std::move(columns), .rows = answer.at("items").as_array()}};
}

std::string Text(const json::value& value) {
  return value.is_null() ? "-" : Printable(value.as_string());
}

uint64_t Number(const json::value& value) { return value.to_number<uint64_t>(); }

uint64_t Sum(const json::value& counts) {
  uint64_t sum = 0;
  for (const auto& field : counts.as_object()) sum += Number(field.value());
  return sum;
}

// Summaries know no times.
std::string WhenSeen(const json::value& answer) {
  const json::value* first = answer.as_object().if_contains("first_seen");
  if (first == nullptr) return "";
  if (first->is_null()) return ", never seen";
  return fmt::format(", seen from {} to {}", Text(*first), Text(answer.at("last_seen")));
}

std::string DescribeEvent(const json::object& event) {
  if (!event.contains("hosts")) return Text(event.at("src")) + " -> " + Text(event.at("dst"));
  std::vector<std::string> bindings;
  for (const auto& field : event.at("hosts").as_object()) {
    bindings.push_back(fmt::format("{}={}", std::string_view(field.key()), Text(field.value())));
  }
  return fmt::to_string(fmt::join(bindings, " "));
}

std::string DescribeStore(const json::object& status, std::string_view name,
                          std::string_view mark) {
  const json::value* store = status.if_contains(name);
  if (store == nullptr) return "";
  const json::value& error = store->at("error");
  return fmt::format("{:<9}up to {}{}\n", name, Text(store->at(mark)),
                     error.is_null() ? "" : "; failing: " + Text(error));
}

}  // namespace

View ViewHosts(const json::value& answer) {
  return ListOf(answer, WithTimes({Field("host"),
                                   {"out_bytes", "/out/bytes", kBytes},
                                   {"in_bytes", "/in/bytes", kBytes},
                                   {"out_peers", "/out/peers", kCount},
                                   {"in_peers", "/in/peers", kCount}}));
}

View ViewEdges(const json::value& answer) {
  return ListOf(answer, WithTimes(WithTraffic({Field("src"), Field("dst")})));
}

View ViewHost(const json::value& answer) {
  View view{.summary = Text(answer.at("host")) + WhenSeen(answer) + "\n\n",
            .table = {.columns = WithTraffic({Field("direction")}), .rows = {}}};
  view.table.columns.push_back(Field("peers", kCount));
  for (const char* direction : {"out", "in"}) {
    view.table.rows.emplace_back(answer.at(direction)).as_object()["direction"] = direction;
  }
  return view;
}

View ViewPeers(const json::value& answer) {
  return ListOf(answer, WithTimes(WithTraffic({Field("host")})));
}

View ViewEdge(const json::value& answer) {
  const json::value* services = answer.as_object().if_contains("services");
  const json::value* sensors = answer.as_object().if_contains("sensors");
  const TextTable by_sensor{.columns = WithTraffic({Field("sensor")}),
                            .rows = sensors != nullptr ? sensors->as_array() : json::array()};
  return {.summary = fmt::format("{} -> {}: {} in {} packets{}\n\n{}{}", Text(answer.at("src")),
                                 Text(answer.at("dst")), HumanBytes(Number(answer.at("bytes"))),
                                 HumanCount(Number(answer.at("packets"))), WhenSeen(answer),
                                 by_sensor.Aligned(/*bold_headings=*/false),
                                 by_sensor.rows.empty() ? "" : "\n"),
          .table = {.columns = WithTraffic({Field("service")}),
                    .rows = services != nullptr ? services->as_array() : json::array{answer}}};
}

View ViewPath(const json::value& answer) {
  const json::value& reachable = answer.at("reachable");
  View view{.table = {.columns = {Field("time"), Field("src"), Field("dst")},
                      .rows = answer.at("path").as_array()},
            .if_empty = "Cannot tell whether there is a path.\n"};
  if (reachable.is_bool()) view.if_empty = reachable.get_bool() ? "Reachable.\n" : "No path.\n";
  return view;
}

View ViewReachable(const json::value& answer) {
  View view = ListOf(answer, {Field("hops", kCount), Field("host")});
  if (!view.table.rows.empty() && view.table.rows[0].as_object().contains("time")) {
    view.table.columns.push_back(Field("time"));
  }
  view.if_empty = "No other host.\n";
  return view;
}

View ViewMatches(const json::value& answer) {
  View view{.table = {.columns = {}, .rows = {}}, .if_empty = "No match.\n"};
  for (const json::value& match : answer.at("items").as_array()) {
    json::array cells;
    view.table.columns.clear();
    const auto add = [&](std::string heading, const json::value& value) {
      view.table.columns.push_back({std::move(heading), fmt::format("/{}", cells.size())});
      cells.push_back(value);
    };
    for (const auto& field : match.at("hosts").as_object())
      add(Printable(field.key()), field.value());
    for (size_t edge = 0; const json::value& time : match.at("times").as_array()) {
      add(fmt::format("time_{}", ++edge), time);
    }
    view.table.rows.emplace_back(std::move(cells));
  }
  return view;
}

View ViewEvents(const json::value& answer) {
  View view =
      ListOf(answer, {Field("id"), Field("time"), Field("kind"), Field("watch"), Field("hosts")});
  for (json::value& event : view.table.rows) {
    const std::string hosts = DescribeEvent(event.as_object());
    event.as_object()["hosts"] = hosts;
  }
  view.if_empty = "No events.\n";
  return view;
}

View ViewStatus(const json::value& answer) {
  const auto count = [&](std::string_view pointer) {
    return HumanCount(Number(answer.at_pointer(pointer)));
  };
  View view{.table = {.columns = WithTraffic({Field("name"), Field("kind"), Field("state")}),
                      .rows = answer.at("sources").as_array()},
            .if_empty = "No sources.\n"};
  view.summary = fmt::format(
      "state    {}, version {}\nclock    {}\nwindow   {} hosts, {} edges, {} records\n"
      "memory   {} of {}\n{}\n",
      Text(answer.at("state")), Text(answer.at("version")), Text(answer.at("clock")),
      count("/hosts"), count("/edges"), count("/records"), HumanBytes(Sum(answer.at("memory"))),
      HumanBytes(Number(answer.at("memory_limit"))),
      DescribeStore(answer.as_object(), "history", "saved_until") +
          DescribeStore(answer.as_object(), "archive", "sent_until"));
  view.table.columns.insert(view.table.columns.end(),
                            {Field("late", kCount), Field("skipped", kCount),
                             Field("dropped", kCount), Field("warning")});
  for (json::value& source : view.table.rows) {
    for (const char* losses : {"skipped", "dropped"}) source.at(losses) = Sum(source.at(losses));
  }
  return view;
}

}  // namespace hostgraph
