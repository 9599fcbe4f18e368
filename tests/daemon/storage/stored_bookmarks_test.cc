#include <gtest/gtest.h>

#include <memory>

#include "tests/daemon/storage/history_rig.h"

namespace hostgraph {
namespace {

// Each record stands for one line.
SealedTick TickOfLines(Duration at, uint32_t from, uint32_t to) {
  SealedTick tick{.start = At(at)};
  for (uint32_t line = from; line < to; ++line)
    tick.records.push_back({Host(line), Host(line + 1), {}, Sent(1)});
  Bookmarks bookmarks;
  bookmarks["log"].files[1].read_to.lines = to;
  tick.bookmarks = std::make_shared<const Bookmarks>(bookmarks);
  return tick;
}

TEST(StoredBookmarks, AgreeWithTheRecordsAfterACrashWhereverSegmentsEnd) {
  // A segment has room for about 1000 records.
  for (const uint32_t lines : {700, 1500, 5000}) {
    HistoryRig rig(MiB(1));
    HistoryWriter& writer = rig.Open();
    writer.Add(TickOfLines(0s, 0, 600));
    writer.Save();
    writer.Add(TickOfLines(1s, 600, lines));

    const HistoryWriter& reopened = rig.Open();
    EXPECT_EQ(reopened.snapshot()->RecordsAtMost({}),
              reopened.progress().bookmarks.at("log").files.at(1).read_to.lines);
    EXPECT_EQ(reopened.snapshot()->RecordsAtMost({}), lines == 5000 ? 5000 : 600);
  }
}

}  // namespace
}  // namespace hostgraph
