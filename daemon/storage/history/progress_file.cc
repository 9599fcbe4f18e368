#include "daemon/storage/history/progress_file.h"

#include <filesystem>

#include "config/settings.h"
#include "config/small_file.h"
#include "daemon/storage/history/coding.h"
#include "daemon/storage/history/crc32c.h"

namespace hostgraph {

std::optional<ProgressFile> ProgressFile::ReadIn(const std::string& folder) try {
  const auto bytes = ReadSmallFile(folder + '/' + kName, MiB(64));
  if (!bytes) return std::nullopt;
  Decoder file(*bytes);
  const std::string_view content = file.Text();
  if (file.Varint() != Crc32c(content)) return std::nullopt;
  Decoder value(content);
  return ProgressFile{.format_version = value.Varint(),
                      .resolution = Duration(value.Varint()),
                      .position = {.log = value.Varint(),
                                   .manifest = value.Varint(),
                                   .manifest_bytes = value.Varint()},
                      .progress = std::string(value.Text())};
} catch (const StorageError&) {
  return std::nullopt;
}

bool ProgressFile::ExistsIn(const std::string& folder) {
  std::error_code ignored;
  return std::filesystem::exists(folder + '/' + kName, ignored);
}

std::string ProgressFile::Encode() const {
  Encoder value;
  value.Varint(format_version).Varint(resolution.count());
  value.Varint(position.log).Varint(position.manifest).Varint(position.manifest_bytes);
  value.Text(progress);
  return Encoder().Text(value.bytes()).Varint(Crc32c(value.bytes())).bytes();
}

}  // namespace hostgraph
