#include "core/solver/checker.h"

#include <algorithm>

#include "absl/container/inlined_vector.h"

namespace foureyes::solver {
namespace {

struct RuleChecker {
  const Plan& plan;

  int CountUsers(const std::vector<StepId>& steps) const {
    absl::InlinedVector<UserId, 16> users;
    for (const StepId step : steps) {
      if (std::ranges::find(users, plan[step]) == users.end()) users.push_back(plan[step]);
    }
    return static_cast<int>(users.size());
  }

  bool operator()(const AtMost& rule) const { return CountUsers(rule.steps) <= rule.users; }
  bool operator()(const AtLeast& rule) const { return CountUsers(rule.steps) >= rule.users; }

  bool operator()(const OneTeam& rule) const {
    return std::ranges::any_of(rule.teams, [&](const UserSet& team) {
      return std::ranges::all_of(rule.steps,
                                 [&](StepId step) { return team.Contains(plan[step]); });
    });
  }

  bool operator()(const Formula& formula) const {
    switch (formula.kind) {
      case Formula::Kind::kAll:
        return std::ranges::all_of(formula.parts, *this);
      case Formula::Kind::kAny:
        return std::ranges::any_of(formula.parts, *this);
      case Formula::Kind::kSame:
        return (plan[formula.from] == plan[formula.to]) != formula.negated;
      case Formula::Kind::kRelated:
        return formula.relation->Holds(plan[formula.from], plan[formula.to]) != formula.negated;
      case Formula::Kind::kMember:
        return formula.members->Contains(plan[formula.from]) != formula.negated;
    }
    return false;
  }
};

}  // namespace

bool IsValidPlan(const Instance& instance, const Plan& plan) {
  if (plan.size() != instance.authorized.size()) return false;
  for (StepId step = 0; step < std::ssize(plan); ++step) {
    if (plan[step] < 0 || !instance.authorized[step].Contains(plan[step])) return false;
    for (const StepId other : instance.apart[step]) {
      if (plan[other] == plan[step]) return false;
    }
  }
  return std::ranges::all_of(instance.rules,
                             [&](const Rule& rule) { return std::visit(RuleChecker{plan}, rule); });
}

}  // namespace foureyes::solver
