#include "daemon/cli/client/own_input.h"

#include <sys/stat.h>
#include <unistd.h>

#include <optional>
#include <utility>
#include <vector>

#include "core/model/text.h"

namespace hostgraph::cli {
namespace {

using FileIdentity = std::pair<dev_t, ino_t>;

// Of `path`, or without one of `descriptor`. Nothing for what stores no data, such as a terminal.
std::optional<FileIdentity> IdentifyFile(const std::string& path, int descriptor) {
  struct stat status{};
  if ((path.empty() ? fstat(descriptor, &status) : stat(path.c_str(), &status)) != 0 ||
      !(S_ISREG(status.st_mode) || S_ISBLK(status.st_mode))) {
    return std::nullopt;
  }
  return FileIdentity(status.st_dev, status.st_ino);
}

}  // namespace

Result<> CheckOutputIsNoInput(const std::string& output_path, const QueryFlags& flags,
                              const std::string& settings_file) {
  const std::optional<FileIdentity> output = IdentifyFile(output_path, STDOUT_FILENO);
  if (!output) return {};
  std::vector<std::string> inputs = flags.files;
  inputs.insert(inputs.end(),
                {settings_file, flags.daemon.token_file, flags.daemon.trusted_certificates});
  for (const std::string& input : inputs) {
    const bool is_standard = input == "-";
    if (input.empty() || IdentifyFile(is_standard ? "" : input, STDIN_FILENO) != output) continue;
    return Fail("{} is the same file as {}, which this command reads; write to another file",
                output_path.empty() ? "standard output" : "--output " + Quoted(output_path),
                is_standard ? "standard input" : Quoted(input));
  }
  return {};
}

}  // namespace hostgraph::cli
