#include "daemon/cli/client/api_request.h"

#include <fmt/format.h>

#include <utility>

#include "daemon/http/client.h"

namespace hostgraph::cli {

std::string TakePathSegment(ArgumentValues& values, std::string_view name) {
  return fmt::format("/{}", PercentEncoded(values.Take(name).value_or("")));
}

std::string BuildTarget(std::string path, const ArgumentValues& values) {
  char separator = '?';
  for (const auto& [name, given] : values.remaining()) {
    for (const std::string& value : given) {
      path += fmt::format("{}{}={}", std::exchange(separator, '&'), name, PercentEncoded(value));
    }
  }
  return path;
}

ApiRequest RequestWithNames(std::string path, const ArgumentValues& values,
                            ApiRequest::Formatter format) {
  // However narrow the screen, the column that the rows are sorted by stays.
  auto keep_sorted = [format = std::move(format),
                      sort = values.Get("sort")](const boost::json::value& answer) {
    FormattedAnswer formatted = format(answer);
    for (TextTable::Column& column : formatted.table.columns) {
      if (column.heading == sort) column.spare_rank = 0;
    }
    return formatted;
  };
  return {.target = BuildTarget(std::move(path), values),
          .format = std::move(keep_sorted),
          .shows_names = true};
}

}  // namespace hostgraph::cli
