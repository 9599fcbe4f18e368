#include "daemon/storage/tick_queue.h"

#include <gtest/gtest.h>

#include <thread>

#include "tests/support/values.h"

namespace hostgraph {
namespace {

TEST(TickQueue, HandsOverTicksOfAnySizeInOrderAndWithinItsCapacity) {
  constexpr size_t kCapacity = 20'000;
  constexpr int kTicks = 3000;
  TickQueue queue(kCapacity);
  const std::jthread pusher([&] {
    for (int i = 0; i < kTicks; ++i) {
      queue.Push(
          {.start = At(i * 1s), .records = std::vector<TickRecord>(i % 97 == 0 ? 500 : i % 7)});
      if (i % 500 == 0) queue.AwaitEmpty();
    }
    queue.Close();
  });
  int taken = 0;
  // A wake-up that got lost would leave it waiting.
  while (queue.AwaitTicksFor(24h)) {
    EXPECT_EQ(queue.Front().start, At(taken++ * 1s));
    EXPECT_LE(queue.bytes(), std::max(kCapacity, queue.Front().MemoryBytes()));
    queue.Pop();
  }
  EXPECT_EQ(taken, kTicks);
}

}  // namespace
}  // namespace hostgraph
