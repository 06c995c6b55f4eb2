#include "core/base/bitset.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <iterator>
#include <random>
#include <set>
#include <vector>

namespace foureyes {
namespace {

std::vector<int> Members(const Bitset& set) {
  std::vector<int> members;
  for (const int member : set) members.push_back(member);
  return members;
}

std::set<int> RandomMembers(std::mt19937& random) {
  const unsigned range = 1 + (random() % 400);
  std::set<int> members;
  for (unsigned left = random() % 8; left > 0; --left) {
    members.insert(static_cast<int>(random() % range));
  }
  return members;
}

TEST(BitsetTest, AgreesWithStdSetAcrossSizes) {
  std::mt19937 random(1);
  for (int round = 0; round < 500; ++round) {
    const std::set<int> a = RandomMembers(random);
    const std::set<int> b = RandomMembers(random);
    std::vector<int> either;
    std::vector<int> both;
    std::vector<int> only_a;
    std::ranges::set_union(a, b, std::back_inserter(either));
    std::ranges::set_intersection(a, b, std::back_inserter(both));
    std::ranges::set_difference(a, b, std::back_inserter(only_a));

    const Bitset x = Bitset::Of(a);
    const Bitset y = Bitset::Of(b);
    EXPECT_EQ(Members(x | y), either);
    EXPECT_EQ(Members(x & y), both);
    EXPECT_EQ(Members(x - y), only_a);
    EXPECT_EQ(x.Intersects(y), !both.empty());
    EXPECT_EQ(x.IsSubsetOf(y), only_a.empty());
    EXPECT_EQ(x.Count(), std::ssize(a));
    EXPECT_EQ(x.Last(), a.empty() ? Bitset::kNone : *a.rbegin());
    EXPECT_EQ(x.HasMoreThan(3), a.size() > 3);
  }
}

TEST(BitsetTest, EqualityIgnoresCapacity) {
  Bitset grown{3, 900};
  grown.Erase(900);
  EXPECT_TRUE(grown == Bitset{3});
}

TEST(BitsetTest, UpToStopsAtWordBoundaries) {
  for (const int count : {0, 1, 63, 64, 65, 128}) {
    EXPECT_EQ(Bitset::UpTo(count).Count(), count);
    EXPECT_FALSE(Bitset::UpTo(count).Contains(count));
  }
}

}  // namespace
}  // namespace foureyes
