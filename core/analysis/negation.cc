#include "core/analysis/negation.h"

#include <algorithm>
#include <utility>

#include "core/base/status_macros.h"
#include "core/monitor/lowering.h"
#include "core/solver/solver.h"

namespace foureyes::analysis {
namespace {

using monitor::Presence;
using solver::Formula;

// The number of primitives in which the step stands, counting both sides.
int64_t Mentions(const Expression& expression, StepId step) {
  int64_t count = 0;
  for (const Expression& part : expression.parts) count += Mentions(part, step);
  if (std::ranges::binary_search(expression.from, step)) count += std::ssize(expression.to);
  if (std::ranges::binary_search(expression.to, step)) count += std::ssize(expression.from);
  return count;
}

// More executions of the step than this cannot break the constraint in a new way.
int64_t UsefulRounds(const Constraint& constraint, StepId step) {
  if (monitor::IsPair(constraint)) return 1;
  switch (constraint.kind) {
    case Constraint::Kind::kBind:
    case Constraint::Kind::kAtMost:
      return int64_t{constraint.users} + 1;
    case Constraint::Kind::kOneTeam:
      return std::ssize(constraint.teams);
    case Constraint::Kind::kExpression:
      return Mentions(constraint.expression, step);
    default:
      return 1;
  }
}

// An instance with a step for each execution. It is also the Logic with which BoundOf writes the
// negation of an expression.
class Negation {
 public:
  using Value = Formula;

  Negation(const Model& model, const Constraint& constraint, const Executions& executions,
           Budget& budget)
      : model_(model), constraint_(constraint), executions_(executions), budget_(budget) {
    instance_.user_count = model.users->size();
    for (const StepId step : constraint.steps) AddExecutions(step);
    if (!budget.exhausted()) instance_.rules.push_back(NegatedRule());
  }

  const solver::Instance& instance() const { return instance_; }

  UsersBySlot Decode(const solver::Plan& plan) const {
    UsersBySlot users;
    for (size_t i = 0; i < plan.size(); ++i) users[slot_of_[i]].push_back(plan[i]);
    return users;
  }

  Presence PresenceOf(StepId step) const {
    return of_step_.contains(step) ? Presence::kSure : Presence::kNever;
  }

  // On a subset of the slots, any one primitive may be all that is left of the expression.
  Formula Start(bool all) const {
    return {.kind = all || executions_.at_most ? Formula::Kind::kAny : Formula::Kind::kAll};
  }

  void Add(bool /*all*/, Formula& whole, Formula part) {
    if (Charge(sizeof(Formula))) whole.parts.push_back(std::move(part));
  }

  Formula Primitive(const Expression& leaf, StepId from, StepId to) {
    Formula any{.kind = Formula::Kind::kAny};
    for (const StepId a : of_step_.at(from)) {
      if (budget_.exhausted()) break;
      for (const StepId b : of_step_.at(to)) {
        Formula atom = monitor::AtomOf(leaf, *leaf.relation, a, b);
        atom.negated = !atom.negated;
        Add(false, any, std::move(atom));
      }
    }
    return any;
  }

 private:
  void AddExecutions(StepId step) {
    const Step& spec = model_.steps[step];
    if (!executions_.slots.Contains(spec.first_slot)) return;
    const int64_t rounds =
        executions_.repeatable.Contains(spec.first_slot)
            ? std::min<int64_t>(UsefulRounds(constraint_, step), spec.authorized.Count())
            : 1;
    for (int64_t round = 0; round < rounds; ++round) {
      const auto first = static_cast<StepId>(slot_of_.size());
      for (int i = 0; i < spec.times; ++i) {
        if (!Charge((2 * sizeof(UserSet)) + ((instance_.user_count + first) / 8))) return;
        of_step_[step].push_back(first + i);
        slot_of_.push_back(spec.first_slot + i);
        instance_.authorized.push_back(spec.authorized);
        instance_.apart.push_back(StepSet::UpTo(first + spec.times) - StepSet::UpTo(first));
        instance_.apart.back().Erase(first + i);
      }
    }
  }

  solver::Rule NegatedRule() {
    std::vector<StepId> all;
    for (StepId step = 0; step < std::ssize(slot_of_); ++step) all.push_back(step);
    switch (constraint_.kind) {
      case Constraint::Kind::kBind:
      case Constraint::Kind::kAtMost:
        if (constraint_.users >= std::ssize(all)) return Formula{.kind = Formula::Kind::kAny};
        return solver::AtLeast{constraint_.users + 1, std::move(all)};
      case Constraint::Kind::kAtLeast: {
        const int needed = std::min(constraint_.users, static_cast<int>(of_step_.size()));
        if (needed <= 1) return Formula{.kind = Formula::Kind::kAny};
        return executions_.at_most ? solver::Rule(SomebodyDoesTwo())
                                   : solver::AtMost{needed - 1, std::move(all)};
      }
      case Constraint::Kind::kOneTeam:
        return EachTeamLacksSomebody(all);
      case Constraint::Kind::kSeparate:
        return SomebodyDoesTwo();
      default:
        return BoundOf(constraint_.expression, monitor::Bound::kNecessary, *this);
    }
  }

  Formula SomebodyDoesTwo() {
    Formula any{.kind = Formula::Kind::kAny};
    for (StepId a = 0; a < std::ssize(slot_of_); ++a) {
      for (StepId b = 0; b < a; ++b) {
        if (model_.step_of_slot[slot_of_[a]] == model_.step_of_slot[slot_of_[b]]) continue;
        Add(false, any, {.kind = Formula::Kind::kSame, .from = b, .to = a});
      }
    }
    return any;
  }

  Formula EachTeamLacksSomebody(const std::vector<StepId>& steps) {
    Formula all;
    teams_.reserve(constraint_.teams.size());
    for (const std::vector<UserId>& members : constraint_.teams) {
      if (!Charge(instance_.user_count / 8)) break;
      const UserSet* team = &teams_.emplace_back(UserSet::Of(members));
      Formula& any = all.parts.emplace_back(Formula{.kind = Formula::Kind::kAny});
      for (const StepId step : steps) {
        Add(false, any,
            {.kind = Formula::Kind::kMember,
             .negated = true,
             .from = step,
             .to = step,
             .members = team});
      }
    }
    return all;
  }

  bool Charge(size_t bytes) {
    bytes_ += bytes;
    return budget_.Spend(1 + static_cast<int64_t>(bytes / 1024)) && budget_.Affords(bytes_);
  }

  const Model& model_;
  const Constraint& constraint_;
  const Executions& executions_;
  Budget& budget_;
  size_t bytes_ = 0;
  solver::Instance instance_;
  std::vector<SlotId> slot_of_;
  absl::flat_hash_map<StepId, std::vector<StepId>> of_step_;
  std::vector<UserSet> teams_;
};

}  // namespace

absl::StatusOr<std::optional<UsersBySlot>> FindBreakingUsers(const Model& model,
                                                             const Constraint& constraint,
                                                             const Executions& executions,
                                                             Budget& budget) {
  const Negation negation(model, constraint, executions, budget);
  FOUREYES_RETURN_IF_ERROR(monitor::Spend(budget));
  FOUREYES_ASSIGN_OR_RETURN(const solver::Solution solution,
                            solver::Solve(negation.instance(), budget));
  if (solution.verdict == Verdict::kUnknown) return monitor::OutOfBudget();
  if (solution.verdict == Verdict::kNo) return std::nullopt;
  return negation.Decode(solution.plan);
}

}  // namespace foureyes::analysis
