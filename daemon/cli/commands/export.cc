#include <filesystem>

#include "core/model/text.h"
#include "daemon/cli/client/query_arguments.h"
#include "daemon/cli/client/query_command.h"

namespace hostgraph::cli {
namespace {

std::string ExportFormatForFile(const std::string& path) {
  const std::string extension = Lowercase(std::filesystem::path(path).extension().string());
  if (extension == ".graphml") return "graphml";
  if (extension == ".dot" || extension == ".gv") return "dot";
  return "csv";
}

Result<ApiRequest> BuildExportRequest(ArgumentValues& values) {
  const std::string output = values.Take("output").value_or("-");
  const std::string format = values.Take("format").value_or(ExportFormatForFile(output));
  if (format == "json") return Fail("--format: for JSON, use 'top edges --json'");
  values.Set("format", {format});
  return ApiRequest{.target = BuildTarget("/v1/edges", values),
                    .output_path = output == "-" ? "" : output};
}

}  // namespace

QueryCommand ExportCommand() {
  return {.name = "export",
          .summary = "Write all edges as CSV, GraphML or DOT",
          .examples = {"export -r monday.pcap -o monday.graphml",
                       "export --format dot --service tcp/22 --connected | dot -Tsvg > ssh.svg"},
          .arguments = WithScopeOptions(
              WithPageOptions({{"format", "--format", "csv|graphml|dot",
                                "By default as the file's name ends, else csv"},
                               {"output", "-o,--output", "FILE", "Instead of standard output"},
                               kSrcOption,
                               kDstOption})),
          .build_request = BuildExportRequest,
          .prints_table = false};
}

}  // namespace hostgraph::cli
