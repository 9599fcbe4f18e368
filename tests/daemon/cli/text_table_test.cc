#include "daemon/cli/client/text_table.h"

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
  EXPECT_EQ(TableWithRows(kTwoHosts).Aligned(/*bold_headings=*/false),
            "host        bytes   peers\n"
            "10.1.0.23  1.5 MB  12,345\n"
            "db           40 B       -\n");
}

TEST(TextTable, CountsWideCharactersAsTwoColumns) {
  EXPECT_EQ(TableWithRows(R"([{"host": "東京都", "peers": 1}])").Aligned(/*bold_headings=*/false),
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
  EXPECT_EQ(table.Aligned(/*bold_headings=*/false).find('\x1b'), std::string::npos);
}

TEST(TextTable, PrintsOnlyTheCsvHeaderWithoutRows) {
  EXPECT_EQ(TableWithRows("[]").Aligned(/*bold_headings=*/true), "");
  EXPECT_EQ(TableWithRows("[]").Csv(), "host,bytes,peers\n");
}

TEST(HumanBytes, MovesToTheNextUnitRatherThanRoundingToAThousand) {
  EXPECT_EQ(HumanBytes(999), "999 B");
  EXPECT_EQ(HumanBytes(999'949), "999.9 kB");
  EXPECT_EQ(HumanBytes(999'999), "1.0 MB");
}

}  // namespace
}  // namespace hostgraph::cli
