#include "daemon/inputs/logs/log_parser.h"

#include <algorithm>
#include <string>
#include <utility>

#include "core/model/text.h"
#include "daemon/inputs/logs/syntax/json_reader.h"

namespace hostgraph {
namespace {

bool IsKnownMessage(const Line& line) {
  const Message message = Message::Of(line.text);
  DelimitedLine scratch;
  Cells cells;
  return std::ranges::any_of(KnownFormats(), [&](const Format& format) {
    return format.splits != nullptr && format.splits(message, scratch, cells);
  });
}

// As in "message repeated 5 times: [ ... ]".
uint64_t RepeatsOf(const Message& message) {
  constexpr std::string_view kMark = ": message repeated ";
  const size_t mark = message.is_syslog ? message.text.find(kMark) : std::string_view::npos;
  if (mark == std::string_view::npos) return 1;
  const std::string_view rest = message.text.substr(mark + kMark.size());
  return ParseDecimal(rest.substr(0, rest.find(' '))).value_or(1);
}

bool IsRow(const Line& line) {
  return line.too_long || (!Trim(line.text).empty() && !IsComment(line.text));
}

bool IsJson(std::span<const Line> sample) {
  return std::ranges::any_of(sample, [](const Line& line) {
    return line.text.starts_with('{') && LooksLikeJson(line.text);
  });
}

bool IsSyslog(std::span<const Line> sample) {
  const auto has_prefix = [](const Line& line) { return Message::Of(line.text).is_syslog; };
  return 2 * std::ranges::count_if(sample, has_prefix) > std::ranges::count_if(sample, IsRow);
}

// Nothing for a log that is no table.
Result<std::optional<Layout>> ChooseLayout(std::span<const Line> sample,
                                           const ReadOptions& options) {
  if (IsJson(sample) || IsSyslog(sample)) return std::nullopt;
  if (!options.edge_list.columns.empty())
    return Layout::OfColumns(options.edge_list.columns, sample);
  const auto header = Layout::OfHeaderIn(sample);
  const bool is_edge_list = !header || !*header ||
                            ((*header)->format && (*header)->format->name == EdgeListFormat().name);
  if (is_edge_list && std::ranges::any_of(sample, IsKnownMessage)) return std::nullopt;
  if (header) return *header;
  // Any text would pass for a list of names.
  if (options.is_in_folder &&
      std::ranges::none_of(sample, [](const Line& line) { return StartsWithAddresses(line.text); }))
    return Fail("it is not a capture or a known log");
  return Layout::Headerless(sample);
}

}  // namespace

LogParser::LogParser(std::optional<Layout> layout, const ReadOptions& options)
    : options_(options), reader_(options) {
  if (layout) UseLayout(*std::move(layout));
}

Result<std::unique_ptr<LogParser>> LogParser::Unchecked(std::span<const Line> sample,
                                                        const ReadOptions& options) {
  return ChooseLayout(sample, options).map([&](const std::optional<Layout>& layout) {
    return std::unique_ptr<LogParser>(new LogParser(layout, options));
  });
}

Result<std::unique_ptr<LogParser>> LogParser::For(std::span<const Line> sample,
                                                  const ReadOptions& options) {
  const ReadOptions quiet = options.ForLookingAhead();
  const auto trial = Unchecked(sample, quiet);
  if (!trial) return tl::unexpected(trial.error());
  PacketBatch discarded;
  for (const Line& line : sample) (*trial)->Parse(line, discarded);
  const RowReader& rows = (*trial)->reader_;
  const bool is_recognised = !(*trial)->last_format_.empty();
  const bool is_json = IsJson(sample);
  if (rows.good_rows() == 0 && !rows.first_fault().empty()) {
    const bool is_known = is_recognised && (*trial)->last_format_ != EdgeListFormat().name;
    if (is_known)
      return Fail("it looks like a log of the format {}, but {}", (*trial)->last_format_,
                  rows.first_fault());
    return Fail("it is {}; {}",
                is_json ? "JSON that cannot be read" : "not a capture or an edge list",
                rows.first_fault());
  }
  if (is_json && !is_recognised && !options.is_followed) return Fail("{}", kUnknownJson);
  return Unchecked(sample, options);
}

void LogParser::UseLayout(Layout layout) {
  if (!layout.doubt.empty()) reader_.WarnOnce(layout.doubt);
  reader_.set_decimal_comma(layout.delimiter == ';');
  row_cells_.Clear();
  for (const CellName name : layout.names) row_cells_.Add(name);
  layout_ = std::move(layout);
}

void LogParser::Parse(const Line& line, PacketBatch& batch) {
  if (layout_ && !line.too_long) {
    ParseTableRow(line, batch);
    return;
  }
  if (!IsRow(line)) return;
  reader_.BeginRecord(line.number, batch);
  if (line.too_long) {
    reader_.Spoil(fmt::format("it is longer than {} bytes", LineReader::kMaxLineBytes));
  } else {
    ParseMessage(line.text, /*wrapper=*/nullptr);
  }
  reader_.EndRecord();
}

void LogParser::ParseTableRow(const Line& line, PacketBatch& batch) {
  if (IsComment(line.text)) {
    const bool may_change = IsFieldsComment(line.text) && options_.edge_list.columns.empty();
    if (auto other = may_change ? Layout::OfHeader(line) : std::nullopt; other && *other)
      UseLayout(**std::move(other));
    return;
  }
  if (line.number < layout_->first_row) return;
  const bool is_split = row_.Split(line.text, layout_->DelimiterOf(line.text));
  std::span<const std::string_view> values = row_.cells();
  if (is_split && IsDecoration(line, values)) return;

  reader_.BeginRecord(line.number, batch);
  if (!is_split) {
    reader_.Spoil("a quote is not closed");
  } else if (values.size() > layout_->names.size() && !layout_->allows_more_cells) {
    reader_.Spoil(layout_->header.empty()
                      ? fmt::format("it has {} cells, and a list without a header has {} columns; "
                                    "name them with edge_list.columns",
                                    values.size(), layout_->names.size())
                      : fmt::format("it has {} cells, and the header has {} columns", values.size(),
                                    layout_->names.size()));
  } else {
    ReadTableRow(values);
  }
  reader_.EndRecord();
}

void LogParser::ReadTableRow(std::span<const std::string_view> values) {
  // Without a header, a row that has no third cell has no time.
  if (layout_->header.empty() && (values.size() > 2) != row_cells_.Has("time")) {
    row_cells_.Clear();
    for (const CellName name : std::span(layout_->names).first(values.size() > 2 ? 4 : 2))
      row_cells_.Add(name);
  }
  row_cells_.SetValues(values);
  if (layout_->format) {
    Read(*layout_->format, row_cells_);
  } else {
    ParseMessage(row_cells_["message"], &row_cells_);
  }
}

bool LogParser::IsDecoration(const Line& line, std::span<const std::string_view>& values) {
  if (layout_->header.empty()) {
    values = values.first(std::ranges::find(values, "#") - values.begin());
    return values.empty();
  }
  // nfdump ends with this word, a header and a row of totals.
  if (line.text == "Summary") summary_lines_ = 3;
  if (summary_lines_ == 0) return values.empty() || std::ranges::equal(values, layout_->header);
  --summary_lines_;
  return true;
}

void LogParser::ParseMessage(std::string_view text, const Cells* wrapper) {
  Message message = text.starts_with('{') ? Message{.text = text} : Message::Of(text);
  if (wrapper != nullptr && message.time.empty())
    message.time = wrapper->Any({"timestamp", "time", "__REALTIME_TIMESTAMP"});
  reader_.set_repeats(RepeatsOf(message));
  const size_t json = message.is_syslog ? message.text.find("{\"") : 0;
  if (json != std::string_view::npos && message.text.substr(json).starts_with('{')) {
    const Result<> parsed = json_.at(wrapper != nullptr ? 1 : 0)
                                .ForEachRecord(message.text.substr(json), [&](const Cells& cells) {
                                  ParseRecord(cells, wrapper != nullptr);
                                });
    // Another program's line may well hold something that only looks like JSON.
    if (!parsed && !message.is_syslog) reader_.Spoil(parsed.error());
    return;
  }
  for (const Format& format : KnownFormats()) {
    if (format.splits == nullptr || !format.splits(message, message_scratch_, message_cells_))
      continue;
    Read(format, message_cells_);
    return;
  }
  // Outside syslog, a line with a digit among those of a known log is a damaged one.
  const bool may_be_row = wrapper == nullptr && !message.is_syslog &&
                          text.find_first_of("0123456789") != std::string_view::npos;
  if (may_be_row && !last_format_.empty())
    reader_.Spoil(fmt::format("it is not of the format {}", last_format_));
}

void LogParser::ParseRecord(const Cells& cells, bool is_wrapped) {
  for (const Format& format : KnownFormats()) {
    if (format.recognises == nullptr || !format.recognises(cells)) continue;
    Read(format, cells);
    return;
  }
  if (const std::string_view text = cells.Any({"message", "_raw"}); !is_wrapped && !text.empty())
    ParseMessage(text, &cells);
}

void LogParser::Read(const Format& format, const Cells& cells) {
  if (std::exchange(last_format_, format.name).data() != format.name.data() && options_.name_format)
    options_.name_format(format.name);
  format.read(cells, reader_);
}

}  // namespace hostgraph
