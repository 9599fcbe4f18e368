#include "core/structures/dolha/dolha.h"

#include <gmock/gmock.h>

#include <deque>
#include <map>
#include <set>

#include "tests/support/property.h"
#include "tests/support/values.h"

namespace hostgraph {
namespace {

using List = Dolha::List;
using Cells = std::vector<Dolha::Position>;
using testing::ElementsAre;
using testing::IsEmpty;

// Oldest first, after checking that the way back is the same.
Cells Walk(const Dolha& dolha, List list, const Dolha::Ends& ends) {
  Cells forward;
  Cells backward;
  if (ends.length == 0) return {};
  Dolha::Cursor rising = dolha.Begin(list, ends, Dolha::End::kOldest);
  Dolha::Cursor falling = dolha.Begin(list, ends, Dolha::End::kNewest);
  while (true) {
    forward.push_back(rising.at);
    backward.push_back(falling.at);
    if (rising.at == ends.newest) break;
    dolha.Advance(rising);
    dolha.Advance(falling);
  }
  std::ranges::reverse(backward);
  EXPECT_EQ(forward, backward);
  EXPECT_EQ(forward.size(), ends.length);
  return forward;
}

// The stream of the paper's Figure 5. Its vertices v1 to v5 have the indexes 0 to 4, and a record's
// position is its cell in the edge table.
class RunningExample : public testing::Test {
 protected:
  RunningExample() {
    const std::vector<std::pair<uint32_t, uint32_t>> edges{{0, 1}, {1, 2}, {0, 3}, {2, 3},
                                                           {1, 4}, {2, 4}, {0, 1}};
    for (int64_t time = 1; const auto& [src, dst] : edges) Append(time++, src, dst, 1);
  }

  void Append(int64_t time, uint32_t src, uint32_t dst, int64_t weight) {
    const Dolha::Update update{.src = src, .dst = dst, .weight = Sent(weight)};
    dolha_.Append(time, {&update, 1});
  }

  Cells Out(uint32_t id) const { return Walk(dolha_, List::kOut, dolha_.vertex(id).out.records); }
  Cells In(uint32_t id) const { return Walk(dolha_, List::kIn, dolha_.vertex(id).in.records); }

  Cells TimeTravel(uint32_t src, uint32_t dst) const {
    const Dolha::Edge* edge = dolha_.FindEdge(src, dst);
    return edge == nullptr ? Cells() : Walk(dolha_, List::kTimeTravel, edge->records);
  }

  // The paper's row w, which sums along the time-travel list.
  std::vector<int64_t> RunningWeights(uint32_t src, uint32_t dst) const {
    std::vector<int64_t> sums;
    for (uint64_t sum = 0; const Dolha::Position at : TimeTravel(src, dst)) {
      sum += dolha_[at].weight.bytes;
      sums.push_back(static_cast<int64_t>(sum));
    }
    return sums;
  }

  Dolha dolha_{1};
};

TEST_F(RunningExample, Table7FindsTheNewestCellOfEachEdge) {
  EXPECT_EQ(dolha_.edge_count(), 6);
  EXPECT_EQ(TimeTravel(1, 2).back(), 1);
  EXPECT_EQ(TimeTravel(0, 3).back(), 2);
  EXPECT_EQ(TimeTravel(2, 3).back(), 3);
  EXPECT_EQ(TimeTravel(1, 4).back(), 4);
  EXPECT_EQ(TimeTravel(2, 4).back(), 5);
  EXPECT_EQ(TimeTravel(0, 1).back(), 6);
}

// Some links in the printed row I contradict its row V; these follow row V.
TEST_F(RunningExample, Table8LinksWindow0) {
  EXPECT_THAT(Out(0), ElementsAre(0, 2, 6));
  EXPECT_THAT(Out(1), ElementsAre(1, 4));
  EXPECT_THAT(Out(2), ElementsAre(3, 5));
  EXPECT_THAT(In(1), ElementsAre(0, 6));
  EXPECT_THAT(In(2), ElementsAre(1));
  EXPECT_THAT(In(3), ElementsAre(2, 3));
  EXPECT_THAT(In(4), ElementsAre(4, 5));
  EXPECT_THAT(TimeTravel(0, 1), ElementsAre(0, 6));
  EXPECT_THAT(RunningWeights(0, 1), ElementsAre(1, 2));
}

TEST_F(RunningExample, Table9LinksWindow1) {
  ASSERT_EQ(dolha_.CountBefore(4), 3);
  for (int i = 0; i < 3; ++i) dolha_.PopOldest();
  // The update of time 8 is for an edge that has expired, and is not stored.
  ASSERT_THAT(TimeTravel(0, 3), IsEmpty());
  Append(9, 0, 1, -2);
  Append(10, 0, 1, 1);

  EXPECT_THAT(Out(0), ElementsAre(6, 7, 8));
  EXPECT_THAT(Out(1), ElementsAre(4));
  EXPECT_THAT(Out(2), ElementsAre(3, 5));
  EXPECT_THAT(In(1), ElementsAre(6, 7, 8));
  EXPECT_THAT(In(2), IsEmpty());
  EXPECT_THAT(In(3), ElementsAre(3));
  EXPECT_THAT(In(4), ElementsAre(4, 5));
  EXPECT_THAT(TimeTravel(0, 1), ElementsAre(6, 7, 8));
  EXPECT_THAT(RunningWeights(0, 1), ElementsAre(1, -1, 0));
  EXPECT_TRUE(dolha_.HasVertex(2)) << "one empty list is not enough to delete a vertex";
}

struct Appended {
  Dolha::Position position;
  int64_t time;
  Dolha::Update update;
};

void ExpectSideMatches(const Dolha& dolha, const std::deque<Appended>& model, uint32_t id,
                       Direction direction) {
  const bool out = direction == Direction::kOut;
  Cells cells;
  Activity weight;
  std::map<uint32_t, Cells> by_peer;
  std::map<uint32_t, Activity> weight_by_peer;
  for (const auto& [position, time, update] : model) {
    if ((out ? update.src : update.dst) != id) continue;
    cells.push_back(position);
    weight += update.weight;
    by_peer[out ? update.dst : update.src].push_back(position);
    weight_by_peer[out ? update.dst : update.src] += update.weight;
    EXPECT_EQ(dolha[position].time, time);
    EXPECT_EQ(dolha[position].label, update.label);
    EXPECT_EQ(dolha[position].weight, update.weight);
  }
  const Dolha::Side side = dolha.vertex(id)[direction];
  EXPECT_EQ(Walk(dolha, out ? List::kOut : List::kIn, side.records), cells);
  EXPECT_EQ(dolha.WeightOf(id, direction), weight);
  EXPECT_EQ(side.degree, by_peer.size());
  for (const auto& [peer, own] : by_peer) {
    const Dolha::Edge* edge = out ? dolha.FindEdge(id, peer) : dolha.FindEdge(peer, id);
    ASSERT_NE(edge, nullptr);
    EXPECT_EQ(dolha.WeightOfEdge(dolha[own[0]].edge), weight_by_peer[peer]);
    EXPECT_EQ(Walk(dolha, List::kTimeTravel, edge->records), own);
  }
}

void PopAndCompare(Dolha& dolha, std::deque<Appended>& model, bool newest) {
  const Dolha::Update expected = (newest ? model.back() : model.front()).update;
  newest ? model.pop_back() : model.pop_front();
  const Dolha::Removed removed = newest ? dolha.PopNewest() : dolha.PopOldest();
  EXPECT_EQ(removed.update.weight, expected.weight);
  EXPECT_EQ(removed.was_last_of_edge, std::ranges::none_of(model, [&](const Appended& row) {
              return row.update.src == expected.src && row.update.dst == expected.dst;
            }));
}

TEST(Dolha, AgreesWithAPlainListWhilePositionsWrap) {
  ForAll([](Dice& dice, uint32_t size) {
    const uint32_t vertices = 2 + (size / 8);
    Dolha dolha(dice.Bits(), /*first_position=*/UINT32_MAX - dice.Below(size * size_t{5}));
    std::deque<Appended> model;
    for (int64_t time = 0; time < size; time += dice.Below(3)) {
      std::vector<Dolha::Update> updates(dice.Below(dice.OneIn(10) ? 80 : 6));
      for (Dolha::Update& update : updates) {
        update = {.src = dice.Below(vertices),
                  .dst = dice.Below(vertices),
                  .label = dice.Below(1U << Dolha::kLabelBits),
                  .weight = Sent(dice.Bits() >> dice.Between(12, 63),
                                 dice.Bits() >> dice.Between(12, 63))};
        model.push_back(
            {.position = dolha.PositionAt(model.size()), .time = time, .update = update});
      }
      dolha.Append(time, updates);
      while (!model.empty() && !dice.OneIn(6)) PopAndCompare(dolha, model, dice.OneIn(10));

      ASSERT_EQ(dolha.size(), model.size());
      const int64_t before = dice.Below(time + 2);
      EXPECT_EQ(dolha.CountBefore(before), std::ranges::count_if(model, [&](const Appended& row) {
                  return row.time < before;
                }));
      ExpectSideMatches(dolha, model, dice.Below(vertices), Direction::kOut);
      ExpectSideMatches(dolha, model, dice.Below(vertices), Direction::kIn);
    }
  });
}

TEST(Dolha, RecyclesSpaceAsTheWindowSlides) {
  Dolha dolha(1);
  size_t settled = 0;
  for (uint32_t time = 0; time < 400'000; ++time) {
    const Dolha::Update update{.src = time % 1000, .dst = time % 997, .weight = Sent(1)};
    dolha.Append(time, {&update, 1});
    if (dolha.size() > 5000) dolha.PopOldest();
    ASSERT_EQ(dolha.newest().time, time);
    ASSERT_EQ(dolha.oldest().time, time + 1 - dolha.size());
    if (time < 100'000) settled = std::max(settled, dolha.MemoryBytes());
  }
  EXPECT_LE(dolha.MemoryBytes(), settled + 1024);
}

}  // namespace
}  // namespace hostgraph
