#pragma once

#include <absl/functional/function_ref.h>

#include <cstdint>
#include <span>
#include <string>

#include "core/graph/bookmark_keeper.h"
#include "core/model/bookmark.h"
#include "core/model/traffic.h"

namespace hostgraph {

// Takes the rows of followed logs, and keeps their bookmarks. Thread-safe.
class RowSink {
 public:
  struct Taken {
    size_t rows = 0;
    Traffic traffic{};  // Without what an earlier run has counted.
  };

  RowSink() = default;
  RowSink(const RowSink&) = delete;
  RowSink& operator=(const RowSink&) = delete;
  virtual ~RowSink() = default;

  // Takes as many rows as the open ticks have room for. `file` is a key of the path's bookmark.
  virtual Taken AddRows(const std::string& path, uint64_t file, const FileIdentity& identity,
                        std::span<const LogRow> rows) = 0;

  // A path that has no bookmark gets an empty one.
  virtual void WithBookmark(const std::string& path, absl::FunctionRef<void(Bookmark&)> use) = 0;
};

}  // namespace hostgraph
