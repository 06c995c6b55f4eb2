#include "server/rpc/batch.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <vector>

namespace foureyes::rpc {
namespace {

// Asking for too much memory exhausts a share at once, with no clock involved.
void Exhaust(Budget& share) { share.Affords(share.memory() + 1); }

TEST(ShareFairly, RepeatsUnfinishedItemsWhileSomeFinish) {
  const std::vector<int> attempts_needed = {1000, 1, 2, 1};
  std::vector<int> attempts(4);
  Budget budget;
  ShareFairly(4, budget, [&](int item, Budget& share) {
    share.Spend(10);
    if (++attempts[item] < attempts_needed[item]) Exhaust(share);
  });
  EXPECT_THAT(attempts, ::testing::ElementsAre(3, 1, 2, 1));
  EXPECT_EQ(budget.effort(), 70);
}

TEST(ShareFairly, LeavesTimeForTheItemsAfterAnEndlessOne) {
  bool stop = false;
  Budget budget(Budget::Clock::now() + std::chrono::seconds(100), [&stop] { return stop; });
  std::vector<bool> had_time;
  ShareFairly(1000, budget, [&](int item, Budget& share) {
    while (item == 0 && share.Spend()) {
    }
    if (item > 0) had_time.push_back(budget.Poll());
    stop = item == 999;
  });
  EXPECT_THAT(had_time, ::testing::AllOf(::testing::SizeIs(999), ::testing::Each(true)));
}

TEST(ShareFairly, AttemptsEachItemOnceWhenTheBudgetIsGone) {
  std::vector<int> attempts(3);
  Budget budget;
  Exhaust(budget);
  ShareFairly(3, budget, [&](int item, Budget& /*share*/) { ++attempts[item]; });
  EXPECT_THAT(attempts, ::testing::Each(1));
}

}  // namespace
}  // namespace foureyes::rpc
