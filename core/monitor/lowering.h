#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "core/monitor/staffing.h"
#include "core/solver/instance.h"

namespace foureyes::monitor {

// A remainder as the solver sees it.
struct Lowered {
  // It points into the staffing's cast.
  solver::Instance instance;
  // The instance's first steps are these slots, ascending. Each of the others has one user, who is
  // in the history.
  SlotSet slots;
};

// Fails only with OutOfBudget().
absl::StatusOr<Lowered> Lower(Staffing& staffing, const Remainder& remainder, Bound bound,
                              Budget& budget);

// The teams of a `one_team` constraint that have all of its users so far.
std::vector<size_t> OpenTeams(const Constraint& constraint, const Timeline& timeline, int horizon);

// The solver's form of "the leaf's relation holds from the user of `from` to that of `to`".
// `relation` is the leaf's, in the numbers of the instance.
solver::Formula AtomOf(const Expression& leaf, const UserRelation& relation, StepId from,
                       StepId to);

}  // namespace foureyes::monitor
