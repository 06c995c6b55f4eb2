#include "core/solver/user_rows.h"

#include <gtest/gtest.h>

namespace foureyes::solver {
namespace {

TEST(UserRowsTest, EveryVersionSeesEachSingleUser) {
  constexpr int kUsers = 1100;
  const size_t width = UserRowWidth(kUsers);
  const std::vector<Word> everybody(width, ~Word{0});
  for (const UserRowOps& ops : {PortableUserRowOps(), FastestUserRowOps()}) {
    for (int user = 0; user < kUsers; ++user) {
      std::vector<Word> one(width);
      SetBit(one, user);
      std::vector<Word> others = everybody;
      ClearBit(others, user);
      std::vector<Word> result = everybody;
      ASSERT_TRUE(ops.meet(one.data(), everybody.data(), width));
      ASSERT_FALSE(ops.meet(one.data(), others.data(), width));
      ASSERT_TRUE(ops.meet_three(everybody.data(), one.data(), everybody.data(), width));
      ASSERT_FALSE(ops.meet_three(everybody.data(), one.data(), others.data(), width));
      ASSERT_TRUE(ops.intersect(result.data(), result.data(), one.data(), width));
      ASSERT_EQ(result, one);
      ASSERT_FALSE(ops.intersect(result.data(), result.data(), others.data(), width));
    }
  }
}

}  // namespace
}  // namespace foureyes::solver
