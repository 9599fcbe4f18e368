#include "config/pattern_reader.h"

#include <gmock/gmock.h>

#include <boost/json/parse.hpp>

#include "config/pattern_line.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

Result<Pattern> Read(const std::string& text) {
  const Network office{.name = "office", .prefixes = {Must(Prefix::Parse("10.1.0.0/16"))}};
  return ReadPattern(boost::json::parse(text), {&office, 1}).map_error(&PatternFault::ToString);
}

TEST(PatternReader, ReadsEveryField) {
  const Pattern pattern = Must(Read(R"({
      "edges": [{"src": "?a", "dst": "::ffff:10.0.0.1", "service": ["tcp/22", "udp"], "initiated": true},
                {"src": "?b", "dst": "?c", "min_bytes": 1e6}, {"src": "10.0.0.1", "dst": "?b"}],
      "hosts": {"?a": ["office", "::1"]}, "ordered": true, "within": "10m"})"));
  ASSERT_EQ(pattern.ends.size(), 4);
  EXPECT_EQ(pattern.edges[0].dst, pattern.edges[2].src);
  EXPECT_EQ(pattern.edges[0].labels.services, Must(ParseServices("tcp/22,udp")));
  EXPECT_EQ(pattern.edges[1].min_bytes, 1'000'000);
  EXPECT_TRUE(pattern.ends[0].Allows(Ip("10.1.2.3")) && pattern.ends[0].Allows(Ip("::1")));
  EXPECT_FALSE(pattern.ends[0].Allows(Ip("10.2.2.3")));
  EXPECT_TRUE(pattern.ordered);
  EXPECT_EQ(pattern.within, 10min);
}

TEST(PatternReader, NamesTheEdgeAtFault) {
  const std::string first = R"({"edges": [{"src": "?a", "dst": "?b"})";
  std::string nine = first;
  for (int i = 0; i < 8; ++i) nine += R"(, {"src": "?a", "dst": "?b"})";
  const std::vector<std::pair<std::string, std::string>> cases{
      {"[]", "must be an object"},
      {"{}", "edges is required"},
      {R"({"edges": []})", "1 to 8 edges"},
      {nine + "]}", "edges[8]: a pattern has at most 8 edges"},
      {first + R"(, {"src": "?c", "dst": "?d"}]})", "edges[1]: is not connected"},
      {first + R"(, ["?b", "?c"]]})", "edges[1]: must be an object"},
      {first + R"(, {"src": "?b"}]})", "edges[1]: dst is required"},
      {first + R"(, {"src": "?b", "dst": "?"}]})", "edges[1]: dst: a variable is"},
      {first + R"(, {"src": "?b", "dst": "10.0.0.0/8"}]})", "edges[1]: dst: '10.0.0.0/8'"},
      {first + R"(, {"src": "?b", "dst": "?c", "min_bytes": -1}]})", "edges[1]: min_bytes:"},
      {first + R"(, {"src": "?b", "dst": "?c", "initiated": 1}]})", "edges[1]: initiated:"},
      {first + R"(, {"src": "?b", "dst": "?c", "servise": ""}]})", "did you mean 'service'?"},
      {first + R"(], "hosts": {"?z": "office"}})", "no edge has the variable '?z'"},
      {first + R"(], "hosts": {"?a": "ofice"}})", "hosts: ?a: 'ofice'"},
      {first + R"(], "within": 60})", "within: must be a string"},
  };
  for (const auto& [text, message] : cases)
    EXPECT_THAT(ErrorOf(Read(text)), testing::HasSubstr(message));
}

TEST(PatternLine, StandsForAListOfEdges) {
  EXPECT_EQ(ExpandPatternLine(" ?a -tcp/22,udp-> ::1\t-> ?b; ?a -10MB-> ?b;").value(),
            boost::json::parse(R"([
      {"src": "?a", "dst": "::1", "service": ["tcp/22", "udp"], "initiated": true},
      {"src": "::1", "dst": "?b"}, {"src": "?a", "dst": "?b", "min_bytes": "10MB"}])"));
  for (const auto& [line, fault] : {std::pair("", "no edge"),
                                    {"?a", "ends early"},
                                    {"?a ->", "ends early"},
                                    {"?a -tcp/22,445-> ?b", "tcp/445"},
                                    {"?a -1MB,2MB-> ?b", "a second"},
                                    {"?a->?b", "with spaces"},
                                    {"-> ?a", "where a host"},
                                    {"?a <- ?b", "where an arrow"}}) {
    EXPECT_THAT(ExpandPatternLine(line).error(), testing::HasSubstr(fault)) << line;
  }
}

}  // namespace
}  // namespace hostgraph
