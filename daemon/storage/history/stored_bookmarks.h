#pragma once

#include "core/model/bookmark.h"
#include "daemon/storage/history/coding.h"

namespace hostgraph {

void EncodeBookmarks(const Bookmarks& bookmarks, Encoder& value);

// All stretches come back as waiting. Throws StorageError.
Bookmarks DecodeBookmarks(Decoder& value);

}  // namespace hostgraph
