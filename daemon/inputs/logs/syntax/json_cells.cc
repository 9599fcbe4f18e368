#include "daemon/inputs/logs/syntax/json_cells.h"

#include <fmt/compile.h>
#include <simdjson.h>

#include <array>

#include "daemon/inputs/logs/syntax/json_reader.h"

namespace hostgraph {
namespace {

namespace dom = simdjson::dom;

// As in tshark's "ip": {"ip.src": ...}, whose names are whole without the layer's.
bool IsLayer(std::string_view member, dom::object fields) {
  if (fields.size() == 0) return false;
  const std::string_view first = fields.begin().key();
  return first.starts_with(member) && first.substr(member.size()).starts_with('.');
}

bool IsEnvelope(std::string_view member, dom::element value) {
  if (!value.is_object()) return false;
  if (IsLayer(member, value.get_object().value_unsafe())) return true;
  // Suricata's "flow" is no envelope, but Hubble's is.
  if (member == "flow") return value["verdict"].error() == simdjson::SUCCESS;
  return member == "_source" || member == "layers" || member == "result" || member == "jsonPayload";
}

}  // namespace

class JsonCells::Parser {
 public:
  Result<> ForEachRecord(std::string_view text, absl::FunctionRef<void(const Cells&)> visit) {
    dom::object object;
    simdjson::error_code error = simdjson::SUCCESS;
    if (parser_.capacity() < text.size()) error = parser_.allocate(text.size(), kMaxDepth + 1);
    if (error == simdjson::SUCCESS) error = parser_.parse(text.data(), text.size()).get(object);
    if (error == simdjson::DEPTH_ERROR)
      return Fail("its JSON is nested more than {} deep", kMaxDepth);
    if (error != simdjson::SUCCESS)
      return Fail("it is not valid JSON: {}", simdjson::error_message(error));

    Result<> visited;
    const auto visit_one = [&](dom::object record) {
      cells_.Clear();
      used_numbers_ = 0;
      AddMembers(CellName(), record);
      if (cells_.size() > kMaxValues)
        visited = Fail("its JSON has more than {} values", kMaxValues);
      if (visited) visit(cells_);
    };
    // Elasticsearch has its list one level down.
    if (dom::object inner; object["hits"].get(inner) == simdjson::SUCCESS) object = inner;
    for (const auto [member, value] : object) {
      dom::array list;
      if (!IsListOfRecords(member) || value.get(list) != simdjson::SUCCESS) continue;
      for (const dom::element item : list) {
        if (item.is_object()) visit_one(item.get_object().value_unsafe());
      }
      return visited;
    }
    visit_one(object);
    return visited;
  }

 private:
  void AddMembers(CellName path, dom::object object) {
    for (const auto [member, value] : object)
      Add(path == CellName() && IsEnvelope(member, value) ? path : path.Then(member), value);
  }

  void Add(CellName path, dom::element value) {
    if (cells_.size() > kMaxValues) return;
    switch (value.type()) {
      case dom::element_type::OBJECT:
        if (value.get_object().value_unsafe().size() == 0) cells_.Add(path);
        AddMembers(path, value.get_object().value_unsafe());
        break;
      case dom::element_type::ARRAY: {
        const dom::array items = value.get_array().value_unsafe();
        for (const dom::element item : items) Add(path, item);
        break;
      }
      case dom::element_type::STRING:
        cells_.Add(path, value.get_string().value_unsafe());
        break;
      case dom::element_type::INT64:
        AddNumber(path, value.get_int64().value_unsafe());
        break;
      case dom::element_type::UINT64:
        AddNumber(path, value.get_uint64().value_unsafe());
        break;
      case dom::element_type::DOUBLE:
        AddNumber(path, value.get_double().value_unsafe());
        break;
      case dom::element_type::BOOL:
        cells_.Add(path, value.get_bool().value_unsafe() ? "true" : "false");
        break;
      default:
        break;
    }
  }

  // No format has numbers in long arrays, so those beyond the names' limit are left out.
  template <typename Number>
  void AddNumber(CellName path, Number number) {
    if (used_numbers_ == numbers_.size()) return;
    char* const text = numbers_[used_numbers_++].data();
    cells_.Add(path, std::string_view(text, fmt::format_to(text, FMT_COMPILE("{}"), number)));
  }

  dom::parser parser_;
  Cells cells_;
  std::array<std::array<char, 32>, Cells::kMaxNames> numbers_{};
  size_t used_numbers_ = 0;
};

JsonCells::JsonCells() = default;
JsonCells::~JsonCells() = default;

Result<> JsonCells::ForEachRecord(std::string_view text,
                                  absl::FunctionRef<void(const Cells&)> visit) {
  if (!parser_) parser_ = std::make_unique<Parser>();
  return parser_->ForEachRecord(text, visit);
}

}  // namespace hostgraph
