#include "daemon/cli/client/default_range.h"

#include <fmt/format.h>
#include <unistd.h>

#include <optional>
#include <string>

#include "core/model/time.h"
#include "core/model/typed_time.h"
#include "daemon/cli/client/output.h"

namespace hostgraph::cli {
namespace {

// Where the window and history begin.
struct Beginnings {
  Time window;
  Time history;
};

// Nothing unless history begins earlier. An older daemon does not tell.
std::optional<Beginnings> BeginningsIn(const boost::json::value& status) {
  const auto history = TimeAt(status, "/history/range/from");
  auto window = TimeAt(status, "/window_range/from");
  if (!window) window = TimeAt(status, "/history/range/to");
  if (!history || !window || *history >= *window) return std::nullopt;
  return Beginnings{.window = *window, .history = *history};
}

}  // namespace

ClientResult<> ChooseTier(ArgumentValues& values, DaemonClient& client) {
  if (values.Has("tier")) return {};
  values.Set("tier", {"auto"});
  const std::optional<std::string> typed_end = values.Get("to");
  if (!typed_end || values.Has("from")) return {};
  const auto status = client.Ask({.target = "/v1/status"});
  if (!status) return tl::unexpected(status.error());
  const auto beginnings = BeginningsIn(*status);
  const auto end = ParseTypedTime(*typed_end, TimeAt(*status, "/clock"));
  if (beginnings && end && *end <= beginnings->window) values.Set("tier", {"history"});
  return {};
}

void NoteIfHistoryHasMore(const ArgumentValues& values, DaemonClient& client) {
  if (values.Get("tier") != "auto" || values.Has("from")) return;
  if (isatty(STDOUT_FILENO) != 1 || isatty(STDERR_FILENO) != 1) return;
  const auto status = client.Ask({.target = "/v1/status"});
  const auto beginnings = status ? BeginningsIn(*status) : std::nullopt;
  if (!beginnings) return;
  PrintNote(fmt::format("this is since {}; --from, such as -24h or -7d, reaches back to {}",
                        FormatTime(beginnings->window), FormatTime(beginnings->history)));
}

}  // namespace hostgraph::cli
