#pragma once

#include <chrono>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "core/model/result.h"
#include "daemon/inputs/follow/log_file.h"

// Where the files of a followed path are. Lists hold regular files, the longest unchanged first.
namespace hostgraph {

struct FoundFile {
  std::filesystem::path path;
  FileFacts facts;
};

// The file at `path`, or those in that folder that are not hidden. At most the `most` newest.
Result<std::vector<FoundFile>> FindCurrentLogs(const std::filesystem::path& path, size_t most);

// Where rotation may have left them: the files in the same folder and, if that is Zeek's `current`,
// in the dated folders beside it. Only those changed at or after `since`, and the `most` newest.
std::vector<FoundFile> FindFilesNearby(const std::filesystem::path& path, Time since, size_t most);

// The kernel stamps files by a coarse clock, and some packers keep only whole seconds.
inline constexpr Duration kStampLag = std::chrono::milliseconds(20);
inline constexpr Duration kStampRounding = std::chrono::seconds(2);

// Whether rotation makes `name` of `log`, as in conn.log.1, conn.log-20240506.gz or
// conn.10:00:00-11:00:00.log.gz.
bool IsRotatedName(std::string_view name, const std::filesystem::path& log);

}  // namespace hostgraph
