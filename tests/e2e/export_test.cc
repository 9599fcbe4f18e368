#include <gmock/gmock.h>

#include "core/model/text.h"
#include "synthetic/frames.h"
#include "synthetic/scenarios.h"
#include "tests/e2e/running_daemon.h"

namespace hostgraph {
namespace {

using testing::HasSubstr;

// Debian's modules are for Debian's Python.
Ending Python(const std::string& line, const std::string& path) {
  return RunToEnd({"/usr/bin/python3", "-c", "import csv, json, sys; " + line, path});
}

class AwkwardNames : public testing::Test {
 protected:
  std::string Export(const std::string& name) const {
    const Ending outcome = RunToEnd({kProgram, "export", "-r", list_, "-o", scratch_.Path(name)});
    EXPECT_EQ(outcome.status, 0) << outcome.output;
    return scratch_.Path(name);
  }

  Scratch scratch_;
  std::string list_ = scratch_.Write("list.csv", R"x(src,dst,time,bytes
=1+2,<b>&amp;</b>,1714986000,40
"say ""hi"", \N",ends\,1714986001,30
-> ü,'quoted,1714986002,20
)x");
};

TEST_F(AwkwardNames, ComeBackFromGraphMlThroughNetworkx) {
  const Ending read = Python(
      "import networkx; graph = networkx.read_graphml(sys.argv[1]);"
      "print(json.dumps([[*edge[:2], edge[2]['bytes']] for edge in graph.edges(data=True)]))",
      Export("edges.graphml"));
  ASSERT_EQ(read.status, 0) << read.output;
  EXPECT_EQ(Json(read.output), Json(R"([["=1+2", "<b>&amp;</b>", 40],
      ["say \"hi\", \\N", "ends\\", 30], ["-> ü", "'quoted", 20]])"));
}

TEST_F(AwkwardNames, AreDrawnAsTheyAreByGraphviz) {
  const Ending drawn = RunToEnd({"dot", "-Tjson", Export("edges.dot")});
  ASSERT_EQ(drawn.status, 0) << drawn.output;
  const auto graph = Json(drawn.output);
  EXPECT_EQ(Columns(graph.at("objects"), {"_ldraw_/2/text"}),
            R"(=1+2, <b>&amp;</b>, say "hi", \N, ends\, -> ü, 'quoted)");
  EXPECT_EQ(Columns(graph.at("edges"), {"tail", "head", "bytes"}), "0 1 40, 2 3 30, 4 5 20");
}

TEST_F(AwkwardNames, AreNoFormulasInCsv) {
  const Ending read = Python(
      "print(json.dumps([row[:2] for row in csv.reader(open(sys.argv[1], encoding='utf-8'))]))",
      Export("edges.csv"));
  EXPECT_EQ(Json(read.output), Json(R"([["src", "dst"], ["'=1+2", "<b>&amp;</b>"],
      ["say \"hi\", \\N", "ends\\"], ["'-> ü", "''quoted"]])"));
  EXPECT_THAT(RunToEnd({kProgram, "peers", "=1+2", "--csv", "-r", list_}).output,
              HasSubstr("</b>\",40,"));
  EXPECT_THAT(RunToEnd({kProgram, "top", "--csv", "-r", list_}).output, HasSubstr("\n'=1+2,40,"));
}

TEST(Export, IsWholeOrSaysThatItIsNot) {
  const Scratch scratch;
  const std::string flood = scratch.Write("flood.pcap", synthetic::Pcap(synthetic::Flood(120'000)));
  const RunningDaemon daemon({"replay", flood, "--set", "window=55s"});
  const auto lines = [&](const std::string& target) {
    return std::ranges::count(daemon.Send(target).body, '\n');
  };
  EXPECT_EQ(lines("/v1/edges?format=csv"), 1 + 110'000);
  EXPECT_EQ(lines("/v1/edges?format=csv&limit=7"), 1 + 7);

  const RawClient old_client(daemon.port());
  old_client.Send(
      "GET /v1/edges?format=dot&from=0&limit=1 HTTP/1.0\r\nConnection: keep-alive\r\n\r\n");
  EXPECT_THAT(old_client.ReadToEnd(),
              testing::AllOf(HasSubstr("Hostgraph-Complete: false"), HasSubstr("\r\n\r\ndigraph"),
                             testing::EndsWith("];\n}\n")));

  const Ending hurried =
      RunToEnd({kProgram, "export", "-r", flood, "--set", "http.query_timeout=1ms"});
  EXPECT_EQ(hurried.status, 1);
  EXPECT_THAT(hurried.output, testing::StartsWith("hostgraph: the time limit"));
}

}  // namespace
}  // namespace hostgraph
