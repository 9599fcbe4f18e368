#include "daemon/inputs/logs/layout.h"

#include <algorithm>
#include <array>
#include <utility>

#include "core/model/address.h"
#include "core/model/text.h"
#include "daemon/inputs/logs/column_names.h"

namespace hostgraph {
namespace {

constexpr std::string_view kDelimiters = "\t;,|";
constexpr auto kFieldsComments =
    std::to_array<std::string_view>({"#fields\t", "#fields ", "#Fields: "});

std::optional<Layout> OfKnownFormat(const std::vector<std::string>& header) {
  Layout layout{.names = {}, .header = header};
  Cells cells;
  for (std::string_view column : header) {
    // Google Cloud's exports name each column by its whole path.
    if (column.starts_with("jsonPayload.")) column.remove_prefix(column.find('.'));
    cells.Add(layout.names.emplace_back(CellName().Then(column)));
  }
  for (const Format& format : KnownFormats()) {
    if (format.recognises == nullptr || !format.recognises(cells)) continue;
    layout.format = format;
    return layout;
  }
  return std::nullopt;
}

// As CloudWatch, Splunk and Windows export their events.
std::optional<Layout> OfMessageTable(const std::vector<std::string>& header) {
  Layout layout{.format = {}, .names = {}, .header = header};
  for (const std::string& column : header) {
    const CellName name = CellName().Then(column);
    layout.names.push_back(column == "_raw" ? CellName("message") : name);
  }
  // Event Viewer leaves its last column without a name.
  if (header.size() > 1 && header.back() == "Task Category")
    layout.names.push_back(CellName().Then("message"));
  const bool has_message = std::ranges::count(layout.names, CellName("message")) > 0;
  return has_message && header.size() > 1 ? std::optional(layout) : std::nullopt;
}

// Nothing, unless the cells name both a source and a destination.
std::optional<Result<Layout>> OfEdgeList(const std::vector<std::string>& header) {
  const EdgeListColumns columns = EdgeListColumns::Of(header);
  if (!columns.Has("src") || !columns.Has("dst")) {
    // Two such words may be hosts, but a third would have to be a time.
    if (columns.used < 3 || columns.used < header.size()) return std::nullopt;
    return Fail("its header has no column {}", columns.Has("src") ? "dst" : "src");
  }
  if (!columns.repeated.empty())
    return Fail("its header has the column {} twice", Quoted(columns.repeated));
  Layout layout{.names = columns.names, .header = header};

  // A column of an unknown name may be the one that is missed.
  const bool lacks_time = !columns.Has("time");
  if (columns.used < header.size() && (lacks_time || !columns.Has("bytes"))) {
    layout.doubt = fmt::format(
        "no column is named {0}, so each row counts as {1}; rename the one that has it to '{0}'",
        lacks_time ? "time" : "bytes", lacks_time ? "time 0" : "one byte");
  }
  return layout;
}

std::optional<Result<Layout>> OfNames(const std::vector<std::string>& header, char delimiter) {
  if (auto known = OfKnownFormat(header)) {
    // The last column may be text with spaces.
    known->allows_more_cells = delimiter == ' ';
    return known;
  }
  auto layout = OfEdgeList(header);
  if (!layout && delimiter != ' ') return OfMessageTable(header);
  // A title such as "Traffic from A to B" has both words too, but among others.
  const bool is_prose = delimiter == ' ' && layout && *layout && !(*layout)->doubt.empty() &&
                        std::ranges::count(header, "to") > 0;
  return is_prose ? std::nullopt : layout;
}

bool HasOnlyAddresses(std::string_view line, const Layout& layout, bool wanted) {
  DelimitedLine split;
  return split.Split(line, layout.DelimiterOf(line)) && split.cells().size() >= 2 &&
         Address::TryParse(split.cells()[0]).has_value() == wanted &&
         Address::TryParse(split.cells()[1]).has_value() == wanted;
}

// As in "10.0.0.1\t10.0.0.2 5": a space can be part of a name, but not of an address or a number.
bool MixesBlanks(std::string_view line) {
  DelimitedLine words;
  DelimitedLine cells;
  const auto is_plain = [&](size_t index) {
    return Address::TryParse(words.cells()[index]).has_value() ||
           ParseDecimal(words.cells()[index]).has_value();
  };
  return line.find(' ') != std::string_view::npos && words.Split(line, ' ') &&
         words.cells().size() >= 2 && is_plain(0) && is_plain(1) && cells.Split(line, '\t') &&
         (cells.cells().size() < 2 || cells.cells()[1] != words.cells()[1]);
}

std::vector<const Line*> RowsAmong(std::span<const Line> sample) {
  std::vector<const Line*> rows;
  for (const Line& line : sample) {
    if (!Trim(line.text).empty() && !IsComment(line.text)) rows.push_back(&line);
  }
  return rows;
}

// The first that most rows have.
char CommonDelimiter(std::span<const Line* const> rows) {
  for (const char delimiter : kDelimiters) {
    const auto has_it = [&](const Line* line) {
      return Trim(line->text).find(delimiter) != std::string_view::npos;
    };
    if (2 * std::ranges::count_if(rows, has_it) > std::ssize(rows)) return delimiter;
  }
  return ' ';
}

}  // namespace

std::optional<Result<Layout>> Layout::OfHeader(const Line& line) {
  std::string_view text = line.text;
  if (IsFieldsComment(text)) {
    text.remove_prefix(text.find_first_of(" \t") + 1);
  } else if (IsComment(text)) {
    return std::nullopt;
  }
  DelimitedLine split;
  for (const char delimiter : std::string(kDelimiters) + ' ') {
    if (!split.Split(text, delimiter) || split.cells().size() > Cells::kMaxNames) continue;
    auto layout = OfNames({split.cells().begin(), split.cells().end()}, delimiter);
    if (!layout) continue;
    if (*layout) {
      (*layout)->delimiter = delimiter;
      (*layout)->first_row = line.number + 1;
    }
    return layout;
  }
  // One of Zeek's logs that are not about connections.
  if (line.text.starts_with("#fields\tts\t"))
    return Layout{.format = ZeekFormat(),
                  .delimiter = '\t',
                  .names = {},
                  .header = {"ts"},
                  .allows_more_cells = true};
  return std::nullopt;
}

std::optional<Result<Layout>> Layout::OfHeaderIn(std::span<const Line> sample) {
  for (const Line& line : sample) {
    if (auto layout = OfHeader(line)) return layout;
    if (!IsComment(line.text) && StartsWithAddresses(line.text)) break;
  }
  return std::nullopt;
}

Result<Layout> Layout::OfColumns(std::span<const std::string> columns,
                                 std::span<const Line> sample) {
  const std::vector<std::string> header(columns.begin(), columns.end());
  auto named = OfNames(header, ',');
  if (!named || (*named && !(*named)->format))
    return Fail("edge_list.columns must name a src and a dst");
  if (!*named) return Fail("edge_list.columns: {}", named->error());
  Layout layout = **std::move(named);
  const std::vector<const Line*> rows = RowsAmong(sample);
  layout.delimiter = CommonDelimiter(rows);
  layout.allows_more_cells = true;
  layout.doubt.clear();
  // A first line without a digit, above others with some, is the header that these names replace.
  const auto has_digit = [](const Line* line) {
    return line->text.find_first_of("0123456789") != std::string::npos;
  };
  if (rows.size() >= 2 && !has_digit(rows[0]) && has_digit(rows[1]))
    layout.first_row = rows[0]->number + 1;
  return layout;
}

Layout Layout::Headerless(std::span<const Line> sample) {
  const std::vector<const Line*> rows = RowsAmong(sample);
  Layout layout{.delimiter = CommonDelimiter(rows)};
  // Words above nothing but addresses are a title, or a header in another language.
  const auto has_addresses = [&](const Line* line) {
    return HasOnlyAddresses(line->text, layout, true);
  };
  if (rows.size() >= 3 && HasOnlyAddresses(rows[0]->text, layout, false) &&
      std::all_of(rows.begin() + 1, rows.end(), has_addresses)) {
    layout.first_row = rows[0]->number + 1;
    layout.doubt = fmt::format(
        "line {}: {} names no src and dst column, so the columns are taken as "
        "src, dst, time, bytes",
        rows[0]->number, Quoted(rows[0]->text));
  }
  return layout;
}

char Layout::DelimiterOf(std::string_view line) const {
  if (header.empty() && delimiter == '\t' && MixesBlanks(line)) return ' ';
  if (!header.empty() || (delimiter != ' ' && line.find(delimiter) != std::string_view::npos))
    return delimiter;
  for (const char other : {';', ','}) {
    if (line.find(other) != std::string_view::npos) return other;
  }
  return ' ';
}

bool IsComment(std::string_view line) {
  line = Trim(line);
  // Excel names its delimiter this way.
  return line.starts_with('#') || line.starts_with('%') ||
         (line.size() <= 5 && line.starts_with("sep="));
}

bool IsFieldsComment(std::string_view line) {
  return std::ranges::any_of(kFieldsComments,
                             [&](std::string_view start) { return line.starts_with(start); });
}

bool StartsWithAddresses(std::string_view line) { return HasOnlyAddresses(line, Layout(), true); }

}  // namespace hostgraph
