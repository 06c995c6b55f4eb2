#include "core/analysis/usage.h"

#include <algorithm>
#include <optional>
#include <utility>
#include <vector>

#include "core/base/status_macros.h"
#include "core/monitor/checker.h"
#include "core/monitor/path_search.h"

namespace foureyes::analysis {
namespace {

// A staffed future, and the slot that it was sought for.
struct Witness {
  flow::Run run;
  std::vector<UserId> users;
  SlotId slot = 0;
};

UserId FirstOfKind(const monitor::Roster& roster, UserId user) {
  return roster.MembersOf(roster.KindOf(user)).front();
}

// The first of each kind among `users`, by their numbers in the pool.
UserSet Delegates(const monitor::Roster& roster, const UserSet& users) {
  UserSet delegates;
  for (int number = 0; number < std::ssize(roster.pool()); ++number) {
    const UserId user = roster.pool()[number];
    if (users.Contains(user) && FirstOfKind(roster, user) == user) delegates.Insert(number);
  }
  return delegates;
}

absl::StatusOr<std::optional<Witness>> FindWitness(monitor::Staffing& staffing, StepId step,
                                                   const UserSet& delegates, Budget& budget) {
  if (!budget.Poll()) return monitor::OutOfBudget();
  for (const SlotId slot : monitor::SlotsOf(staffing.situation().model().steps[step])) {
    FOUREYES_ASSIGN_OR_RETURN(auto run, FindStaffableFutureWith(slot, delegates, staffing, budget));
    if (!run) continue;
    monitor::Remainder along = staffing.Along(*run);
    along.users[slot] &= delegates;
    FOUREYES_ASSIGN_OR_RETURN(auto users,
                              staffing.Solve(along, monitor::Bound::kNecessary, budget));
    if (!users) return absl::InternalError("a staffable path turned out not to be");
    return Witness{*std::move(run), *std::move(users), slot};
  }
  return std::nullopt;
}

// Tries other users in the place of a witness's user.
class Substitution {
 public:
  Substitution(const monitor::Situation& start, const Witness& witness)
      : start_(start), witness_(witness), timeline_(start.history) {
    for (const SlotId slot : witness.run) {
      if (witness.users[slot] == witness.users[witness.slot]) block_.Insert(slot);
    }
    AddBound(witness.slot);
  }

  bool Admits(UserId user) { return Admits(user, bound_) || Admits(user, block_); }

 private:
  void AddBound(SlotId slot) {
    if (bound_.Contains(slot)) return;
    bound_.Insert(slot);
    for (const ConstraintId id : start_.context.ConstraintsOn(StepOf(slot))) {
      if (start_.model().constraints[id].kind != Constraint::Kind::kBind) continue;
      for (const SlotId other : start_.context.SlotsOf(id) & block_) AddBound(other);
    }
  }

  // The user takes over those of `slots` that they may.
  bool Admits(UserId user, SlotSet slots) {
    for (const SlotId slot : slots) {
      if (!start_.MayTake(StepOf(slot), user)) slots.Erase(slot);
    }
    timeline_.Truncate(0);
    for (const SlotId slot : witness_.run) {
      timeline_.Suppose(slot, slots.Contains(slot) ? user : witness_.users[slot]);
    }
    const auto holds = [&](ConstraintId id) {
      return !start_.constraints.Contains(id) || Holds(start_.model().constraints[id], timeline_);
    };
    for (const SlotId slot : slots) {
      if (!std::ranges::all_of(start_.context.ConstraintsOn(StepOf(slot)), holds)) return false;
    }
    return !FindRepeatInRound(timeline_);
  }

  StepId StepOf(SlotId slot) const { return start_.model().step_of_slot[slot]; }

  const monitor::Situation& start_;
  const Witness& witness_;
  monitor::Timeline timeline_;
  // The slots of that user, and those among them that are bound to the witness's slot.
  SlotSet block_;
  SlotSet bound_;
};

}  // namespace

absl::StatusOr<bool> CanAnyDo(const monitor::Situation& start, StepId step, const UserSet& users,
                              Budget& budget) {
  FOUREYES_ASSIGN_OR_RETURN(auto staffing, monitor::Staffing::Of(start, budget));
  FOUREYES_ASSIGN_OR_RETURN(
      const auto witness,
      FindWitness(staffing, step, Delegates(start.context.roster(), users), budget));
  return witness.has_value();
}

absl::StatusOr<UserSet> FindUnusable(const monitor::Situation& start, StepId step, Budget& budget) {
  const monitor::Roster& roster = start.context.roster();
  FOUREYES_ASSIGN_OR_RETURN(auto staffing, monitor::Staffing::Of(start, budget));
  UserSet unseen = Delegates(roster, start.model().steps[step].authorized);
  while (!unseen.Empty()) {
    FOUREYES_ASSIGN_OR_RETURN(const auto witness, FindWitness(staffing, step, unseen, budget));
    if (!witness) break;
    unseen.Erase(roster.PoolNumber(witness->users[witness->slot]));
    Substitution substitution(start, *witness);
    for (const int number : unseen) {
      FOUREYES_RETURN_IF_ERROR(monitor::Spend(budget, 1 + (std::ssize(witness->run) / 4)));
      if (substitution.Admits(roster.pool()[number])) unseen.Erase(number);
    }
  }
  UserSet unusable;
  for (const int number : unseen) {
    for (const UserId user : roster.MembersOf(roster.KindOf(roster.pool()[number]))) {
      unusable.Insert(user);
    }
  }
  return unusable;
}

}  // namespace foureyes::analysis
