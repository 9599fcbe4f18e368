#include "daemon/names/inventory_parser.h"

#include <algorithm>
#include <array>
#include <boost/locale/utf.hpp>
#include <cctype>
#include <span>
#include <vector>

#include "core/model/text.h"
#include "core/names/name_text.h"

namespace hostgraph {
namespace {

constexpr std::string_view kDelimiters = ",;\t| ";

// Headers without case and punctuation, the likeliest first.
constexpr auto kAddressHeaders = std::to_array<std::string_view>(
    {"ip", "ipaddress", "ipaddresses", "ipaddr", "ipv4", "ipv4address", "primaryip", "privateip",
     "privateipaddress", "ipv6", "ipv6address", "address", "addr", "host"});
constexpr auto kNameHeaders = std::to_array<std::string_view>(
    {"hostname", "name", "devicename", "computername", "dnsname", "dnshostname", "fqdn", "host",
     "device", "computer", "asset", "assetname", "label"});

std::optional<size_t> FindHeader(std::span<const std::string_view> cells,
                                 std::span<const std::string_view> headers,
                                 std::optional<size_t> taken) {
  std::vector<std::string> words;
  for (const std::string_view cell : cells) {
    std::erase_if(words.emplace_back(Lowercase(cell)),
                  [](unsigned char letter) { return std::isalnum(letter) == 0; });
  }
  if (taken) words[*taken].clear();
  for (const std::string_view header : headers) {
    const auto found = std::ranges::find(words, header);
    if (found != words.end()) return found - words.begin();
  }
  return std::nullopt;
}

std::vector<std::string_view> WordsOf(std::string_view text, std::string_view separators) {
  std::vector<std::string_view> words;
  for (size_t start = text.find_first_not_of(separators); start != std::string_view::npos;) {
    const size_t end = text.find_first_of(separators, start);
    words.push_back(text.substr(start, end - start));
    start = text.find_first_not_of(separators, end);
  }
  return words;
}

// Address managers add the length of the subnet, and /etc/hosts may add a zone.
Result<Address> ParseListedAddress(std::string_view text) {
  Result<Address> address = Address::Parse(text.substr(0, text.find_first_of("/%")));
  const size_t slash = text.find('/');
  if (!address || slash == std::string_view::npos) return address;
  const auto length = ParseCount(text.substr(slash + 1), 0, address->IsV4() ? 32 : 128);
  if (!length) return Fail("{} is not an address", Quoted(text));
  const int bits = static_cast<int>(*length) + (address->IsV4() ? 96 : 0);
  if (bits < Prefix::kBits - 1 && Prefix(*address, bits).first() == *address)
    return Fail("{} is a network; those are named in the networks setting", Quoted(text));
  return address;
}

// A mistyped address is no title.
bool IsMeantAsAddress(std::string_view word) {
  const bool has_only_digits = word.find_first_not_of("0123456789./") == std::string_view::npos;
  return ParseListedAddress(word).has_value() ||
         (has_only_digits && std::ranges::count(word, '.') >= 3) ||
         word.find("::") != std::string_view::npos;
}

bool IsUtf8(std::string_view text) {
  namespace utf = boost::locale::utf;
  for (const char* next = text.begin(); next != text.end();) {
    if (!utf::is_valid_codepoint(utf::utf_traits<char>::decode(next, text.end()))) return false;
  }
  return true;
}

bool IsOneAddress(std::string_view cell) {
  return cell.find_first_of(kDelimiters) == std::string_view::npos && IsMeantAsAddress(cell);
}

}  // namespace

Result<> InventoryParser::Take(std::string_view text) {
  // A row's empty first cell still counts.
  const std::string_view line = Trim(text);
  if (columns_) return line.starts_with('#') ? Result<>() : TakeRow(text, *columns_);
  // A quote in a comment may have joined lines.
  if (line.starts_with('#') || is_hosts_file_) {
    const size_t end = line.find_first_of("\r\n");
    Result<> taken = TakeHostsLine(line.substr(0, end));
    if (!taken || end == std::string_view::npos) return taken;
    return Take(line.substr(end));
  }
  if (line.empty()) return {};

  const std::vector<std::string_view> words = WordsOf(line, " \t");
  is_hosts_file_ = IsOneAddress(words.front()) &&
                   (words.size() == 1 || words[1].find_first_of(kDelimiters) != 0);
  if (is_hosts_file_) return Take(line);
  columns_ = FindColumnsByContent(text);
  if (columns_) return Take(text);
  columns_ = FindColumnsByHeader(text);
  has_title_ = true;
  return {};
}

Result<> InventoryParser::Finish() const {
  if (!has_title_ || columns_ || is_hosts_file_) return {};
  return Fail("it has neither lines of an address and a name, nor a header such as address,name");
}

std::optional<InventoryParser::Columns> InventoryParser::FindColumnsByHeader(
    std::string_view line) {
  for (const char delimiter : kDelimiters) {
    if (!cells_.Split(line, delimiter)) continue;
    const auto address = FindHeader(cells_.cells(), kAddressHeaders, std::nullopt);
    const auto name = FindHeader(cells_.cells(), kNameHeaders, address);
    // A title may well have both words in it.
    const bool may_be_title = delimiter == ' ' && cells_.cells().size() > 2 && address > 1;
    if (address && name && !may_be_title)
      return Columns{.delimiter = delimiter, .address = *address, .name = *name};
  }
  return std::nullopt;
}

// Without a header, only a table of two columns is beyond doubt.
std::optional<InventoryParser::Columns> InventoryParser::FindColumnsByContent(
    std::string_view line) {
  for (const char delimiter : kDelimiters) {
    if (!cells_.Split(line, delimiter) || cells_.cells().size() != 2) continue;
    for (const size_t address : {0U, 1U}) {
      if (IsOneAddress(cells_.cells()[address]))
        return Columns{.delimiter = delimiter, .address = address, .name = 1 - address};
    }
  }
  return std::nullopt;
}

// A spreadsheet has rows for spare addresses, and for devices without one.
Result<> InventoryParser::TakeRow(std::string_view line, Columns columns) {
  if (!cells_.Split(line, columns.delimiter)) return Fail("a quote is not closed");
  const auto cell = [cells = cells_.cells()](size_t index) {
    return index < cells.size() ? cells[index] : std::string_view();
  };
  const std::string_view name = cell(columns.name);
  const std::array header{cell(columns.address)};
  if (FindHeader(header, kAddressHeaders, std::nullopt)) return {};  // Two files, joined.
  for (const std::string_view address : WordsOf(cell(columns.address), ",; \t\r\n")) {
    Result<> added = name.empty() ? ParseListedAddress(address).map([](Address /*spare*/) {})
                                  : Add(address, name);
    if (!added) return added;
  }
  return {};
}

Result<> InventoryParser::TakeHostsLine(std::string_view line) {
  const std::vector<std::string_view> words = WordsOf(line.substr(0, line.find('#')), " \t");
  if (words.size() == 1) return Fail("{} is not an address and a name", Quoted(words.front()));
  for (size_t i = 1; i < words.size(); ++i) {
    if (Result<> added = Add(words.front(), words[i]); !added) return added;
  }
  return {};
}

Result<> InventoryParser::Add(std::string_view address, std::string_view name) {
  const Result<Address> host = ParseListedAddress(address);
  if (!host) return tl::unexpected(host.error());
  // Blocklists point names at zeros.
  if (*host == Address::V4(0) || *host == Address()) return {};
  if (!IsUtf8(name)) return Fail("{} is not UTF-8; save the file as UTF-8 or UTF-16", Quoted(name));
  std::optional<std::string> safe = SafeName(name);
  if (!safe) {
    return Fail("{} cannot be a name, which is no address and has at most {} bytes", Quoted(name),
                kMaxNameTextBytes);
  }
  sink_(*host, *std::move(safe));
  return {};
}

}  // namespace hostgraph
