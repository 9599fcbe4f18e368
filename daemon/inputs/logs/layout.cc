#include "daemon/inputs/logs/layout.h"

#include <algorithm>

#include "core/model/address.h"
#include "core/model/text.h"

namespace hostgraph {
namespace {

constexpr std::string_view kDelimiters = "\t;,|";
constexpr std::string_view kZeekHeader = "#fields\t";

// The names of each Column, in lower case and without punctuation. An earlier one is preferred.
constexpr auto kNames = std::to_array<std::string_view>({
    "src srcip sourceip srcaddr srcaddress sourceaddress sourceipaddress sourceaddr idorigh origh "
    "sa "
    "saddr ipsrc ipv4srcaddr sourceipv4address srchost sourcehost source from fromnodeid fromnode "
    "fromip clientip client sender origin sip",
    "dst dstip destip destinationip dstaddr dstaddress destaddr destinationaddress "
    "destinationipaddress idresph resph da daddr ipdst ipv4dstaddr destinationipv4address dsthost "
    "destinationhost destination dest targetip target to tonodeid tonode toip serverip server "
    "receiver recipient dip",
    "time timestamp ts datetime timeutc unixtime unixts epoch frametimeepoch starttime start stime "
    "firstseen datefirstseen flowstart t",
    "bytes origipbytes ibyt inbytes bytessent sentbytes octets doctets bytecount totalbytes iplen "
    "origbytes size length len weight",
    "packets origpkts ipkt inpkts inpackets packetssent pkts dpkts packetcount totalpackets",
    "protocol proto pr prot ipproto ipprotocol transport",
    "srcport sourceport sport sp spt idorigp origp l4srcport clientport",
    "dstport destport destinationport dport dp dpt idrespp respp l4dstport serverport targetport "
    "port",
    "respipbytes obyt outbytes bytesreceived receivedbytes rcvdbytes respbytes",
    "resppkts opkt outpkts outpackets packetsreceived",
    "connstate",
    "history",
    "date day",
});

// "Source IP (v4)" becomes "sourceip".
std::string Normalise(std::string_view name) {
  std::string plain = Lowercase(name.substr(0, name.find_first_of("([")));
  std::erase_if(plain, [](char letter) { return std::isalnum(static_cast<uint8_t>(letter)) == 0; });
  return plain;
}

// Nothing, unless the cells name both a source and a destination.
std::optional<Result<Layout>> FromHeader(const std::vector<std::string>& cells) {
  std::vector<std::string> names;
  std::ranges::transform(cells, std::back_inserter(names), Normalise);
  Layout layout;
  layout.columns = {};
  std::string_view repeated;
  for (size_t column = 0; column < kNames.size(); ++column) {
    for (const std::string_view name : Split(kNames[column], ' ')) {
      const auto found = std::ranges::find(names, name);
      if (found == names.end()) continue;
      if (std::ranges::count(names, name) > 1) repeated = cells[found - names.begin()];
      layout.columns[column] = found - names.begin();
      break;
    }
  }
  const auto used =
      std::ranges::count_if(layout.columns, [](auto index) { return index.has_value(); });
  if (!layout.IndexOf(Column::kSrc) || !layout.IndexOf(Column::kDst)) {
    // Two such words may be hosts, but a third would have to be a time.
    if (used < 3 || std::cmp_less(used, cells.size())) return std::nullopt;
    return Fail("its header has no column {}", layout.IndexOf(Column::kSrc) ? "dst" : "src");
  }
  if (!repeated.empty()) return Fail("its header has the column {} twice", Quoted(repeated));
  if (!layout.IndexOf(Column::kTime)) {
    std::swap(layout.columns[static_cast<size_t>(Column::kTime)],
              layout.columns[static_cast<size_t>(Column::kDate)]);
  }
  layout.header = cells;
  layout.is_zeek = std::ranges::count(names, "idorigh") > 0;

  // A column of an unknown name may be the one that is missed.
  const bool lacks_time = !layout.IndexOf(Column::kTime);
  if (std::cmp_less(used, cells.size()) && (lacks_time || !layout.IndexOf(Column::kBytes))) {
    layout.doubt = fmt::format(
        "no column is named {0}, so each row counts as {1}; rename the one that has it to '{0}'",
        lacks_time ? "time" : "bytes", lacks_time ? "time 0" : "one byte");
  }
  return layout;
}

std::optional<Result<Layout>> TryHeader(const Line& line) {
  std::string_view text = line.text;
  if (text.starts_with(kZeekHeader)) {
    text.remove_prefix(kZeekHeader.size());
  } else if (IsComment(text)) {
    return std::nullopt;
  }
  std::vector<std::string> cells;
  for (const char delimiter : std::string(kDelimiters) + ' ') {
    if (!SplitCells(text, delimiter, cells)) continue;
    auto layout = FromHeader(cells);
    if (!layout) continue;
    // A title such as "Traffic from A to B" has both words too, but among others.
    const bool is_prose = delimiter == ' ' && *layout && !(*layout)->doubt.empty() &&
                          std::ranges::count(cells, "to") > 0;
    if (is_prose) continue;
    if (*layout) {
      (*layout)->delimiter = delimiter;
      (*layout)->first_row = line.number + 1;
    }
    return layout;
  }
  return std::nullopt;
}

bool HasOnlyAddresses(std::string_view line, const Layout& layout, bool wanted) {
  std::vector<std::string> cells;
  return SplitCells(line, layout.DelimiterOf(line), cells) && cells.size() >= 2 &&
         Address::TryParse(cells[0]).has_value() == wanted &&
         Address::TryParse(cells[1]).has_value() == wanted;
}

// As in "10.0.0.1\t10.0.0.2 5": a space can be part of a name, but not of an address or a number.
bool MixesBlanks(std::string_view line) {
  std::vector<std::string> words;
  std::vector<std::string> cells;
  const auto is_plain = [](const std::string& word) {
    return Address::TryParse(word).has_value() || ParseDecimal(word).has_value();
  };
  return line.find(' ') != std::string_view::npos && SplitCells(line, ' ', words) &&
         words.size() >= 2 && is_plain(words[0]) && is_plain(words[1]) &&
         SplitCells(line, '\t', cells) && (cells.size() < 2 || cells[1] != words[1]);
}

Layout Headerless(std::span<const Line> sample) {
  std::vector<const Line*> rows;
  for (const Line& line : sample) {
    if (!Trim(line.text).empty() && !IsComment(line.text)) rows.push_back(&line);
  }
  Layout layout;
  for (const char delimiter : kDelimiters) {
    const auto has_it = [&](const Line* line) {
      return Trim(line->text).find(delimiter) != std::string_view::npos;
    };
    if (2 * std::ranges::count_if(rows, has_it) <= std::ssize(rows)) continue;
    layout.delimiter = delimiter;
    break;
  }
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

}  // namespace

Result<Layout> Layout::Detect(std::span<const Line> sample) {
  for (const Line& line : sample) {
    if (auto layout = TryHeader(line)) return *std::move(layout);
    if (!IsComment(line.text) && HasOnlyAddresses(line.text, Layout(), true)) break;
  }
  return Headerless(sample);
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

}  // namespace hostgraph
