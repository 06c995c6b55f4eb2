#include "core/solver/bounds.h"

#include <algorithm>
#include <vector>

#include "core/solver/matching.h"

namespace foureyes::solver {
namespace {

// Smaller rules have few patterns, and there may be very many of them.
constexpr int kFewestUsersToBound = 4;

bool ExceedsMatching(const OpenRule& least, const Supersteps& problem, Budget& budget) {
  std::vector<ConstRow> rows;
  for (const StepId step : least.scope) rows.push_back(problem.users[step].words());
  BlockMatcher matcher(rows, problem.user_count);
  int users = 0;
  for (int i = 0; i < std::ssize(rows) && users < least.users; ++i) {
    if (!budget.Spend()) return false;
    users += matcher.Place(i, budget).empty() ? 1 : 0;
  }
  return users < least.users;
}

bool ExceedsAtMost(const OpenRule& least, const Supersteps& problem, Budget& budget) {
  return budget.Spend(std::ssize(problem.rules) / 4) &&
         std::ranges::any_of(problem.rules, [&](const OpenRule& most) {
           return most.kind == OpenRule::Kind::kAtMost &&
                  most.users + (least.scope - most.scope).Count() < least.users;
         });
}

}  // namespace

bool AsksForTooManyUsers(const Supersteps& problem, Budget& budget) {
  return std::ranges::any_of(problem.rules, [&](const OpenRule& rule) {
    return rule.kind == OpenRule::Kind::kAtLeast && rule.users >= kFewestUsersToBound &&
           (ExceedsMatching(rule, problem, budget) || ExceedsAtMost(rule, problem, budget));
  });
}

}  // namespace foureyes::solver
