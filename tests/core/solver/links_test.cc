#include <gtest/gtest.h>

#include "core/solver/checker.h"
#include "core/solver/links/network.h"
#include "tests/core/solver/random_instance.h"

namespace foureyes::solver {
namespace {

// Departments of consecutive users, in each of which a user reports to one of the first ten.
struct Company {
  Company(int users, int department_size)
      : user_count(users),
        same(UserRelation::SameValue(Departments(users, department_size))),
        different(UserRelation::DifferentValue(Departments(users, department_size))),
        reports_to(UserRelation::Pairs(Reports(users, department_size))) {}

  static std::vector<int32_t> Departments(int users, int size) {
    std::vector<int32_t> values(users);
    for (UserId user = 0; user < users; ++user) values[user] = user / size;
    return values;
  }

  static std::vector<std::pair<UserId, UserId>> Reports(int users, int size) {
    std::vector<std::pair<UserId, UserId>> pairs;
    for (UserId user = 0; user < users; ++user) {
      if (const int rank = user % size; rank > 0) pairs.emplace_back(user, user - rank + rank / 20);
    }
    return pairs;
  }

  int user_count;
  UserRelation same;
  UserRelation different;
  UserRelation reports_to;
};

TEST(LinksTest, SettlesChainsAndCyclesInALargeCompany) {
  const Company company(100'000, 200);
  Instance chain = OpenInstance(30, company.user_count);
  for (StepId step = 0; step < 29; ++step) {
    chain.rules.emplace_back(
        Related(step % 2 == 0 ? company.reports_to : company.same, step, step + 1));
    AddSeparation(chain, step, step + 1);
  }
  const auto with = [&](const std::vector<Rule>& rules) {
    Instance instance = chain;
    instance.rules.insert(instance.rules.end(), rules.begin(), rules.end());
    return VerdictOf(instance);
  };
  EXPECT_EQ(with({Related(company.same, 29, 0), AtMost{3, {0, 3, 6, 9, 12}}}), Verdict::kYes);
  EXPECT_EQ(with({Related(company.different, 29, 0)}), Verdict::kNo);
  EXPECT_EQ(with({Related(company.reports_to, 1, 0)}), Verdict::kNo);
  // Nobody has three managers above.
  EXPECT_EQ(with({Related(company.reports_to, 1, 2)}), Verdict::kNo);
  // Nor two of their own.
  EXPECT_EQ(with({Related(company.reports_to, 2, 5), AtLeast{3, {2, 3, 5}}}), Verdict::kNo);
}

// Enough users for the search to restart and prune, which it never does on small instances.
TEST(LinksTest, AgreesWithATripleLoopOnTriangles) {
  const Company company(3000, 30);
  const std::vector<const UserRelation*> relations{&company.same, &company.different};
  int satisfiable_count = 0;
  constexpr int kSeeds = 30;
  for (int seed = 0; seed < kSeeds; ++seed) {
    InstanceGenerator generator(seed);
    Instance instance = generator.Make({.steps = 3, .users = 3000, .authorized = 0.6, .apart = 1});
    std::vector<std::pair<UserId, UserId>> pairs(7000);
    for (auto& pair : pairs) pair = {generator.Between(0, 2999), generator.Between(0, 2999)};
    const UserRelation knows = UserRelation::Pairs(pairs);
    instance.rules = {Related(knows, 0, 1), Related(knows, 1, 2), Related(knows, 2, 0),
                      Related(*relations[seed % 2], 0, 2, seed % 3 == 0)};
    bool satisfiable = false;
    for (const auto& [a, b] : pairs) {
      for (const UserId c : knows.Successors(b)) {
        satisfiable |= knows.Holds(c, a) && IsValidPlan(instance, {a, b, c});
      }
    }
    satisfiable_count += satisfiable ? 1 : 0;
    EXPECT_EQ(VerdictOf(instance), satisfiable ? Verdict::kYes : Verdict::kNo) << "seed " << seed;
  }
  EXPECT_GT(satisfiable_count, 3);
  EXPECT_LT(satisfiable_count, kSeeds - 3);
}

std::vector<Link> LinksOf(const Instance& instance) {
  std::vector<Link> links;
  for (const Rule& rule : instance.rules) {
    const auto& formula = std::get<Formula>(rule);
    links.push_back({formula.from, formula.to, formula.relation, formula.negated});
  }
  return links;
}

TEST(LinksTest, PruningKeepsEveryUserWhoIsInAPlan) {
  int pruned_count = 0;
  for (int seed = 0; seed < 300; ++seed) {
    InstanceGenerator generator(seed);
    const Instance instance =
        generator.Make({.steps = 4, .users = 8, .authorized = 0.5, .apart = 0, .relations = 3});
    const std::vector<Link> links = LinksOf(instance);
    Budget budget;
    Attributes attributes(instance.user_count);
    LinkNetwork network(BitRows(instance.authorized, 1), 4, links, attributes, budget);
    network.Prune(1'000'000);
    for (StepId step = 0; step < 4; ++step) {
      for (const UserId user : instance.authorized[step]) {
        if (HasBit(network.UsersOf(step), user)) continue;
        ++pruned_count;
        // The links that are blamed must be enough.
        Instance forced = instance;
        forced.authorized[step] = {user};
        forced.rules.clear();
        for (const int link : network.WithPruningLinks(network.PrunedBy(step))) {
          forced.rules.push_back(instance.rules[link]);
        }
        ASSERT_FALSE(HasPlanByBruteForce(forced)) << "seed " << seed;
      }
    }
  }
  EXPECT_GT(pruned_count, 300);
}

}  // namespace
}  // namespace foureyes::solver
