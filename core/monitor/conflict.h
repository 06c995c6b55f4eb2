#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "core/monitor/judge.h"

namespace foureyes::monitor {

// Constraints that by themselves keep a situation from being staffable.
struct Conflict {
  std::vector<ConstraintId> constraints;
  // Whether each of them is needed. False if the budget ran out first.
  bool minimal = false;
  // What Judge finds with only these constraints.
  Finding finding;
};

// Shrinks the situation's constraints by dropping halves, then quarters, and so on, for as long as
// the answer stays no. `finding` is that no. It borrows the situation, and restores it.
absl::StatusOr<Conflict> FindConflict(Situation& situation, const Finding& finding, Budget& budget);

}  // namespace foureyes::monitor
