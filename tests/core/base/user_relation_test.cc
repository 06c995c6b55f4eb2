#include "core/base/user_relation.h"

#include <gtest/gtest.h>

#include <vector>

namespace foureyes {
namespace {

TEST(UserRelationTest, AMissingValueIsNeitherSameNorDifferent) {
  const std::vector<int32_t> values = {0, 1, UserRelation::kNoValue};
  EXPECT_TRUE(UserRelation::DifferentValue(values).Holds(0, 1));
  EXPECT_FALSE(UserRelation::DifferentValue(values).Holds(0, 2));
  EXPECT_FALSE(UserRelation::SameValue(values).Holds(2, 2));
  EXPECT_FALSE(UserRelation::SameValue(values).Holds(7, 7));
}

TEST(UserRelationTest, AmongRenumbersUsers) {
  const std::vector<UserId> users = {5, 9, 2};
  const UserRelation among = UserRelation::Pairs({{2, 5}, {5, 3}, {2, 5}}).Among(users);
  EXPECT_TRUE(among.Holds(2, 0));
  EXPECT_FALSE(among.Holds(0, 2));
  EXPECT_TRUE(among.Successors(0).empty());
  EXPECT_EQ(among.Predecessors(0).size(), 1);
}

}  // namespace
}  // namespace foureyes
