#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "core/model/bookmark.h"
#include "daemon/inputs/follow/log_finder.h"
#include "daemon/inputs/follow/log_tail.h"

namespace hostgraph {

// Logs of one kind share their header, so it tells nothing of which file this is.
bool ShowsARow(std::string_view head);

// A log without a row may get some, and be taken away, while hostgraph is stopped. So it has a mark
// too, which knows it by its inode and its age.
std::vector<FileMark> RowlessMarks(const Following& following, std::span<const FoundFile> files);

inline bool IsRowless(const FileMark& mark) {
  return mark.read_to.offset == 0 && !mark.is_finished;
}

// Whether the file of a rowless mark has since got an ordinary one.
bool GotRows(const FileMark& rowless, const Bookmark& bookmark);

// The file itself, or else what rotation seems to have made of it. Looks at the `most` newest.
std::optional<LogFile> FindRowless(const Following& following, const FileMark& rowless,
                                   const Bookmark& bookmark, size_t most);

}  // namespace hostgraph
