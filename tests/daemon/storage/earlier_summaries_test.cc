#include <gmock/gmock.h>

#include <optional>
#include <string>

#include "daemon/storage/history/restore.h"
#include "tests/daemon/storage/history_rig.h"

namespace hostgraph {
namespace {

// A journal of ten epochs, of which the window reaches into the last two.
class EarlierSummaries : public testing::Test {
 protected:
  struct Restored {
    Restored(const Settings& settings, const MemoryPlan& plan)
        : events(settings, plan, false, 1), graph(settings, plan, false, 1, events) {}

    Events events;
    GraphStore graph;
    std::optional<GraphStore::EarlierSummaries> earlier;
  };

  void SetUp() override {
    settings_.window = 70s;
    settings_.summary = {.epoch = 1min, .keep = 8, .epoch_memory = KiB(64)};
    plan_ = MemoryPlan::For(settings_, 1);
    writer_ = &rig_.Open();
    for (uint32_t second = 0; second < 600; ++second)
      writer_->Add(TickOf(second * 1s, {{1, 2}, {1, 3 + (second % 7)}}));
    writer_->Finish(std::nullopt);
  }

  std::unique_ptr<Restored> Start(size_t many_records) {
    auto restored = std::make_unique<Restored>(settings_, plan_);
    Progress progress = writer_->progress();
    progress.watched_until = progress.saved_until;
    restored->earlier = Restore(*writer_->snapshot(), progress, settings_, many_records,
                                restored->graph, NeverStop);
    return restored;
  }

  void Complete(Restored& restored, const JournalSnapshot& journal) const {
    RestoreEarlier(journal, settings_.summary.epoch, std::move(restored.earlier).value(),
                   restored.graph, NeverStop);
    restored.graph.AwaitSummaries({}, {});
  }

  static std::optional<Shortfall> ShortfallOf(GraphStore& store, TimeRange range) {
    std::optional<Shortfall> shortfall;
    store.Read({}, [&](const Graph& graph, Budget& /*budget*/) {
      shortfall = graph.summaries.Cover(range).shortfall;
    });
    return shortfall;
  }

  // What the summaries say of each epoch.
  static std::string Describe(GraphStore& store) {
    std::string text;
    store.Read({}, [&](const Graph& graph, Budget& /*budget*/) {
      const Summaries& summaries = graph.summaries;
      text = fmt::format("{} bytes, {} records\n", summaries.MemoryBytes(),
                         graph.window.records().size());
      for (Time start = At(0s); start < At(15min); start += 1min) {
        const TimeRange epoch{.from = start, .to = start + 1s};
        const Coverage coverage = summaries.Cover(epoch);
        text += fmt::format("{} {}", coverage.range.empty(), coverage.shortfall.has_value());
        for (const CuckooMatrix* matrix : summaries.Overlapping(epoch))
          text += fmt::format(
              " {}", matrix->VertexWeight(summaries.FingerprintOf(Host(1)), Direction::kOut).bytes);
        text += '\n';
      }
    });
    return text;
  }

  HistoryRig rig_{KiB(100)};
  Settings& settings_ = rig_.settings;
  MemoryPlan plan_;
  HistoryWriter* writer_ = nullptr;
};

TEST_F(EarlierSummaries, EndAsIfRestoredAtOnceWhateverComesMeanwhile) {
  for (const size_t epochs : {8, 5, 1}) {
    for (const Duration next_tick : {600s, 790s}) {
      plan_.summaries = epochs * settings_.summary.epoch_memory;
      const auto at_once = Start(SIZE_MAX);
      const auto in_parts = Start(0);
      ASSERT_FALSE(at_once->earlier);
      for (GraphStore* graph : {&at_once->graph, &in_parts->graph}) {
        graph->Push(TickOf(next_tick, {{1, 2}}));
        graph->AwaitApplied();
      }
      Complete(*in_parts, *writer_->snapshot());
      EXPECT_EQ(Describe(in_parts->graph), Describe(at_once->graph)) << epochs;
    }
  }
}

TEST_F(EarlierSummaries, UntilThenNoAnswerAboutThemPassesAsWhole) {
  const auto restored = Start(0);
  const TimeRange early{.from = At(300s), .to = At(301s)};
  const TimeRange late{.from = At(590s)};
  restored->graph.AwaitSummaries(late, {});
  EXPECT_EQ(ShortfallOf(restored->graph, late), std::nullopt);
  restored->graph.AwaitSummaries(early, {.deadline = SteadyClock::now()});
  EXPECT_EQ(ShortfallOf(restored->graph, early), Shortfall::kTimeLimit);
  EXPECT_EQ(ShortfallOf(restored->graph, {}), Shortfall::kTimeLimit);
  Complete(*restored, *writer_->snapshot());
  EXPECT_EQ(ShortfallOf(restored->graph, early), std::nullopt);
}

TEST_F(EarlierSummaries, WhatCannotBeReadIsAGap) {
  const auto restored = Start(0);
  const auto journal = writer_->snapshot();
  Catalog catalog = journal->catalog();
  for (Segment& segment : catalog.segments) {
    if (segment.range.Contains(At(300s))) ++segment.record_count;
  }
  Complete(*restored, JournalSnapshot(catalog, {journal, &journal->data()}));
  EXPECT_EQ(ShortfallOf(restored->graph, {.from = At(300s), .to = At(301s)}), Shortfall::kDamaged);
  EXPECT_EQ(ShortfallOf(restored->graph, {.from = At(460s)}), std::nullopt);
}

TEST_F(EarlierSummaries, AClockSetBackMeanwhileBringsNoLaterEpochBack) {
  const auto restored = Start(0);
  restored->graph.Push({.start = At(300s), .kind = SealedTick::Kind::kRewind});
  restored->graph.AwaitApplied();
  Complete(*restored, *writer_->snapshot());
  restored->graph.Read({}, [&](const Graph& graph, Budget& /*budget*/) {
    EXPECT_THAT(graph.summaries.Overlapping({.from = At(301s)}), testing::IsEmpty());
    EXPECT_THAT(graph.summaries.Overlapping({.from = At(200s), .to = At(201s)}),
                testing::SizeIs(1));
  });
}

}  // namespace
}  // namespace hostgraph
