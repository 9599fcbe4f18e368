#pragma once

#include <filesystem>
#include <fstream>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "tests/support/scratch.h"

namespace hostgraph {

// Every file below `folder`, with its bytes.
inline std::map<std::string, std::string> FolderContent(const std::string& folder) {
  std::map<std::string, std::string> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    if (entry.is_regular_file()) files[entry.path()] = ReadFile(entry.path());
  }
  return files;
}

// The paths of the files below `folder` that have `part` in their name, sorted.
inline std::vector<std::string> FilesNamed(const std::string& folder, std::string_view part) {
  std::vector<std::string> paths;
  for (const auto& [path, content] : FolderContent(folder)) {
    if (path.find(part, path.rfind('/')) != std::string::npos) paths.push_back(path);
  }
  return paths;
}

inline void CutShort(const std::string& path, size_t bytes) {
  std::filesystem::resize_file(path, std::filesystem::file_size(path) - bytes);
}

inline void Overwrite(const std::string& path, size_t at, std::string_view text) {
  std::fstream(path, std::ios::in | std::ios::out | std::ios::binary)
          .seekp(static_cast<std::streamoff>(at))
      << text;
}

}  // namespace hostgraph
