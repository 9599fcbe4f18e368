#include "daemon/cli/query_commands.h"

#include "daemon/cli/phrases.h"

namespace hostgraph {
namespace {

using Argument = QueryCommand::Argument;
using Arguments = std::vector<Argument>;

constexpr Argument kHost{"host", "host", "HOST", "An address, or a name from an edge list", true};
constexpr Argument kSrc{"src", "--src", "HOST|PREFIX", "Only edges from here"};
constexpr Argument kDst{"dst", "--dst", "HOST|PREFIX", "Only edges to here"};
constexpr Argument kOrdered{"ordered", "--ordered", "", "Each hop no earlier than the one before"};

Arguments WithPage(Arguments own) {
  own.insert(own.end(), {{"limit", "-n,--limit", "COUNT", "At most this many rows"},
                         {"offset", "--offset", "COUNT", "Skip this many rows"}});
  return own;
}

Arguments WithScope(Arguments own) {
  own.insert(own.end(),
             {{"from", "--from", "TIME", "From here on: RFC 3339, Unix seconds, or -15m"},
              {"to", "--to", "TIME", "Up to here"},
              {"service", "--service", "LIST", "Only these, such as tcp/22,udp"},
              {"initiated", "--initiated", "", "Only traffic from client to server"},
              {"tier", "--tier", "TIER", "window (default), summary, history or archive"},
              {"sensor", "--sensor", "LIST", "In the archive, only these sensors"}});
  return own;
}

std::vector<QueryCommand> MakeCommands() {
  return {
      {.name = "top",
       .summary = "List the busiest hosts or edges",
       .examples = "top -r monday.pcap\n"
                   "top --sort out_peers --within 10.1.0.0/16\n"
                   "top edges --from -15m --service tcp/445",
       .arguments =
           WithScope(WithPage({{"what", "what", "hosts|edges", "By default, hosts"},
                               {"sort", "--sort", "KEY",
                                "Of hosts: bytes, out_bytes, in_bytes, out_peers or in_peers"},
                               {"within", "--within", "PREFIX", "Only hosts in here"},
                               kSrc,
                               kDst})),
       .phrase = PhraseTop},
      {.name = "host",
       .summary = "Show one host's totals",
       .examples = "host 10.1.0.23 --from -1h",
       .arguments = WithScope({kHost}),
       .phrase = PhraseHost},
      {.name = "peers",
       .summary = "List whom a host talked to",
       .examples = "peers 10.1.0.23 --initiated\n"
                   "peers 203.0.113.66 --direction in",
       .arguments =
           WithScope(WithPage({kHost, {"direction", "--direction", "out|in", "By default, out"}})),
       .phrase = PhrasePeers},
      {.name = "edge",
       .summary = "Show what one host sent to another",
       .examples = "edge 10.2.0.30 203.0.113.66",
       .arguments = WithScope({{"src", "src", "HOST", "The sender", true},
                               {"dst", "dst", "HOST", "The receiver", true}}),
       .phrase = PhraseEdge},
      {.name = "reach",
       .summary = "Find a path, or all that a host could have reached",
       .examples = "reach 10.1.0.23 10.3.0.10 --ordered --initiated -r office.pcap\n"
                   "reach 10.1.0.23 --ordered --initiated --from 2024-05-06T09:14:00Z",
       .arguments = WithScope(WithPage(
           {{"src", "src", "HOST", "Where to start", true},
            {"dst", "dst", "HOST", "The target; without it, every host"},
            kOrdered,
            {"max_hops", "--max-hops", "COUNT", "No longer paths"},
            {"direction", "--direction", "out|in", "'in' lists who could have reached the host"}})),
       .phrase = PhraseReach},
      {.name = "match",
       .summary = "Find a pattern of hosts",
       .examples = "match '?a -tcp/22-> ?b -tcp/445-> ?c' --ordered --within 10m\n"
                   "match '?db -10MB-> ?relay -10MB-> ?sink' --where '?db=10.3.0.0/16'",
       .arguments = WithScope(WithPage(
           {{"pattern", "pattern", "PATTERN", "Hosts and ?variables between arrows, or JSON", true},
            kOrdered,
            {"within", "--within", "DURATION", "From the first edge to the last"},
            {"where", "--where", "?VARIABLE=NETWORK", "Confine a variable; repeatable", false,
             true}})),
       .phrase = PhraseMatch},
      {.name = "events",
       .summary = "List what the watches caught, and first contacts",
       .examples = "events --kind watch\n"
                   "events -r monday.pcap -c watches.yaml",
       .arguments = WithPage({{"kind", "--kind", "watch|first_contact", "Only these"},
                              {"watch", "--watch", "NAME", "Only of this watch"},
                              {"host", "--host", "HOST", "Only with this host"},
                              {"after", "--after", "ID", "Only later ones, oldest first"},
                              {"order", "--order", "newest|oldest", "Which come first"}}),
       .phrase = PhraseEvents},
      {.name = "status",
       .summary = "Show the graph's size and the sources' health",
       .examples = "status --url https://sensor.example:7311 --token-file token",
       .arguments = {},
       .phrase = PhraseStatus},
      {.name = "export",
       .summary = "Write all edges as CSV, GraphML or DOT",
       .examples = "export -r monday.pcap -o monday.graphml\n"
                   "export --format dot --service tcp/22 --initiated | dot -Tsvg > ssh.svg",
       .arguments =
           WithScope(WithPage({{"format", "--format", "csv|graphml|dot",
                                "By default as the file's name ends, else csv"},
                               {"output", "-o,--output", "FILE", "Instead of standard output"},
                               kSrc,
                               kDst})),
       .phrase = PhraseExport,
       .prints_table = false},
  };
}

}  // namespace

std::span<const QueryCommand> QueryCommands() {
  static const std::vector<QueryCommand> commands = MakeCommands();
  return commands;
}

}  // namespace hostgraph
