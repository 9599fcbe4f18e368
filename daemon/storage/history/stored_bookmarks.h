#pragma once

#include <span>
#include <string>
#include <vector>

#include "core/model/bookmark.h"
#include "daemon/storage/history/coding.h"

namespace hostgraph {

void EncodeBookmarks(const Bookmarks& bookmarks, Encoder& value);

// All stretches come back as waiting. Throws StorageError.
Bookmarks DecodeBookmarks(Decoder& value);

inline constexpr size_t kMaxUnfollowedBookmarks = 64;

// Keeps to that limit by removing those that were followed longest ago. Returns their paths.
std::vector<std::string> TrimBookmarks(Bookmarks& bookmarks, std::span<const std::string> followed);

}  // namespace hostgraph
