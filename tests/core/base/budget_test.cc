#include "core/base/budget.h"

#include <gtest/gtest.h>

namespace foureyes {
namespace {

TEST(BudgetTest, EndsAtItsDeadline) {
  Budget budget(Budget::Clock::now());
  EXPECT_FALSE(budget.Spend(1000));
  EXPECT_TRUE(budget.exhausted());
}

TEST(BudgetTest, CancellationReachesAShareAndLasts) {
  bool cancelled = false;
  Budget budget(Budget::Clock::time_point::max(), [&] { return cancelled; });
  Budget share = budget.Share(0.5);
  EXPECT_TRUE(share.Spend(1000));
  EXPECT_EQ(budget.effort(), 1000);
  cancelled = true;
  EXPECT_FALSE(share.Poll());
  cancelled = false;
  EXPECT_FALSE(budget.Poll());
}

TEST(BudgetTest, AShareEndsWithoutItsParent) {
  Budget budget = Budget::For(std::chrono::hours(1));
  EXPECT_FALSE(budget.Share(0).Poll());
  EXPECT_TRUE(budget.Poll());
}

TEST(BudgetTest, TooMuchMemoryExhaustsIt) {
  Budget budget(Budget::Clock::time_point::max(), nullptr, 100);
  EXPECT_TRUE(budget.Affords(100));
  EXPECT_FALSE(budget.Affords(101));
  EXPECT_FALSE(budget.Spend());
}

}  // namespace
}  // namespace foureyes
