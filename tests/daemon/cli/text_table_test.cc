#include "daemon/cli/tables/text_table.h"

#include <gtest/gtest.h>

#include <boost/json/parse.hpp>

namespace hostgraph::cli {
namespace {

TextTable TableWithRows(std::string_view rows) {
  return {.columns = {{"host", "/host"},
                      {"bytes", "/out/bytes", TextTable::Kind::kBytes},
                      {"peers", "/peers", TextTable::Kind::kCount}},
          .rows = boost::json::parse(rows).as_array()};
}

constexpr std::string_view kTwoHosts = R"([
    {"host": "10.1.0.23", "out": {"bytes": 1500000}, "peers": 12345},
    {"host": "db", "out": {"bytes": 40}}])";

TEST(TextTable, AlignsTextLeftAndNumbersRight) {
  EXPECT_EQ(TableWithRows(kTwoHosts).Aligned(),
            "host        bytes   peers\n"
            "10.1.0.23  1.5 MB  12,345\n"
            "db           40 B       -\n");
}

TEST(TextTable, CountsWideCharactersAsTwoColumns) {
  EXPECT_EQ(TableWithRows(R"([{"host": "東京都", "peers": 1}])").Aligned(),
            "host    bytes  peers\n"
            "東京都      -      1\n");
}

TEST(TextTable, WritesExactNumbersInCsv) {
  EXPECT_EQ(TableWithRows(kTwoHosts).Csv(), "host,bytes,peers\n10.1.0.23,1500000,12345\ndb,40,\n");
}

TEST(TextTable, QuotesCsvCells) {
  EXPECT_EQ(TableWithRows(R"([{"host": "a,\"b\""}])").Csv(),
            "host,bytes,peers\n\"a,\"\"b\"\"\",,\n");
}

TEST(TextTable, KeepsEscapeSequencesOffTheTerminal) {
  const TextTable table = TableWithRows(R"([{"host": "\u001b[2J"}])");
  EXPECT_EQ(table.Aligned().find('\x1b'), std::string::npos);
}

TEST(TextTable, PrintsOnlyTheCsvHeaderWithoutRows) {
  EXPECT_EQ(TableWithRows("[]").Aligned({.has_bold = true}), "");
  EXPECT_EQ(TableWithRows("[]").Csv(), "host,bytes,peers\n");
}

TextTable TableWithName(std::string_view name) {
  using Column = TextTable::Column;
  return {.columns = {{"host", "/host", TextTable::Kind::kHost},
                      Column{"peers", "/peers", TextTable::Kind::kCount}.Spare(1),
                      {"time", "/time", TextTable::Kind::kTime}},
          .rows = boost::json::parse(
                      R"([{"host": "10.0.0.1", "peers": 5, "time": "2024-05-06T09:14:00Z"}])")
                      .as_array(),
          .about = {{"10.0.0.1", boost::json::object{{"name", name}}}}};
}

TEST(TextTable, GivesUpDatesThenSpareColumnsThenTheStartOfNamesToFit) {
  const auto row_in = [](size_t width) {
    const std::string text = TableWithName("updates.example.org").Aligned({.width = width});
    return text.substr(text.find('\n') + 1);
  };
  EXPECT_EQ(row_in(59), "10.0.0.1 (updates.example.org)      5  2024-05-06T09:14:00Z\n");
  const std::string date = "Times are on 2024-05-06, in UTC.\n";
  const std::string both = date + "No room for peers; see --csv.\n";
  EXPECT_EQ(row_in(58), "10.0.0.1 (updates.example.org)      5  09:14:00\n" + date);
  EXPECT_EQ(row_in(40), "10.0.0.1 (updates.example.org)  09:14:00\n" + both);
  EXPECT_EQ(row_in(33), "10.0.0.1 (…example.org)  09:14:00\n" + both);
  EXPECT_EQ(row_in(1), "10.0.0.1 (…ple.org)  09:14:00\n" + both);
}

TEST(TextTable, DisarmsNames) {
  const TextTable table =
      TableWithName(std::string("=1+\x1b[2J") + std::string{'\xe2', '\x81', '\xa7'});
  EXPECT_EQ(table.Csv(),
            "host,peers,time,host_name\n10.0.0.1,5,2024-05-06T09:14:00Z,'=1+\\x1b[2J\\u2067\n");
  EXPECT_NE(table.Aligned().find(R"((=1+\x1b[2J\u2067))"), std::string::npos);
}

TEST(HumanBytes, MovesToTheNextUnitRatherThanRoundingToAThousand) {
  EXPECT_EQ(HumanBytes(999), "999 B");
  EXPECT_EQ(HumanBytes(999'949), "999.9 kB");
  EXPECT_EQ(HumanBytes(999'999), "1.0 MB");
}

}  // namespace
}  // namespace hostgraph::cli
