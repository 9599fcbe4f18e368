#include <string>

#include "core/model/address.h"
#include "daemon/cli/client/query_arguments.h"
#include "daemon/cli/client/query_command.h"

namespace hostgraph::cli {
namespace {

namespace json = boost::json;

FormattedAnswer FormatNames(const json::value& answer) {
  FormattedAnswer formatted = FormatItems(
      answer, WithTimeColumns({TextColumn("host"), TextColumn("name"), TextColumn("source")}));
  formatted.if_empty = "No names.\n";
  return formatted;
}

Result<ApiRequest> BuildNamesRequest(ArgumentValues& values) {
  const auto host = Address::TryParse(values.Get("q").value_or(""));
  if (!host) return ApiRequest{.target = BuildTarget("/v1/names", values), .format = FormatNames};
  if (values.Has("exact")) return Fail("--exact is for a name, not an address");
  const std::string path = "/v1/hosts" + TakePathSegment(values, "q") + "/names";
  const auto format = [address = host->ToString()](const json::value& answer) {
    FormattedAnswer formatted = FormatNames(answer);
    for (json::value& row : formatted.table.rows) row.as_object()["host"] = address;
    return formatted;
  };
  return ApiRequest{.target = BuildTarget(path, values), .format = format};
}

}  // namespace

QueryCommand NamesCommand() {
  return {.name = "names",
          .summary = "List a host's names, or search all names",
          .examples = {"names 10.1.0.23", "names example.org -r monday.pcap",
                       "names laptop-7 --exact --from 2024-05-01"},
          .arguments = WithPageOptions(
              {{"q", "text", "ADDRESS|TEXT", "A host, or a part of a name; without it, all names"},
               {"exact", "--exact", "", "Only hosts with this whole name", Argument::Kind::kFlag},
               kFromOption,
               kToOption,
               kTierOption,
               kSensorOption}),
          .build_request = BuildNamesRequest};
}

}  // namespace hostgraph::cli
