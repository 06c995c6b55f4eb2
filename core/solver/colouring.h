#pragma once

#include <cstdint>
#include <vector>

#include "core/base/budget.h"
#include "core/solver/bit_rows.h"
#include "core/solver/instance.h"

namespace foureyes::solver {

// List colouring, for few users and only separations: a depth-first search on users with forward
// checking. It takes next the step with the fewest users left for its share of past failures
// (dom/wdeg). Disregards the instance's rules. Not thread-safe.
class ColouringSearch {
 public:
  ColouringSearch(const Instance& instance, Budget& budget);

  // Goes on until it knows, or the budget's effort reaches `effort_limit`.
  Verdict Run(int64_t effort_limit);

  // After Verdict::kYes.
  const Plan& plan() const { return plan_; }

 private:
  StepId PickStep() const;
  UserId NextUser(StepId step, UserId after) const;
  // Returns false if a neighbour is left with nobody.
  bool Assign(StepId step, UserId user);
  void Unassign(StepId step);

  Budget& budget_;
  BitRows apart_;
  // By user: the steps that the user can still take.
  BitRows takers_;
  // By staffed step: the neighbours that lost its user.
  BitRows deprived_;
  std::vector<Word> open_;
  std::vector<int> users_left_;
  std::vector<int64_t> failures_;
  // By user: how many steps the user has, and whether the one before is authorized alike.
  std::vector<int> load_;
  std::vector<bool> has_twin_;
  std::vector<StepId> path_;
  // Whether the last step of the path has a user who left every neighbour somebody.
  bool descend_ = true;
  Plan plan_;
};

}  // namespace foureyes::solver
