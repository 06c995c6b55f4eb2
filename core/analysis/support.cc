#include "core/analysis/support.h"

#include <vector>

#include "core/base/status_macros.h"
#include "core/monitor/staffing.h"

namespace foureyes::analysis {
namespace {

void AddPlan(const Model& model, const std::vector<UserId>& users, Authorizations& support) {
  for (SlotId slot = 0; slot < std::ssize(users); ++slot) {
    if (users[slot] != kNobody) support[model.step_of_slot[slot]].Insert(users[slot]);
  }
}

Authorizations SupportOfPlan(const Model& model, const std::vector<UserId>& users) {
  Authorizations support(model.steps.size());
  AddPlan(model, users, support);
  return support;
}

// A lost game names no future to staff, so each step gets twice the users.
void Widen(const monitor::Situation& situation, Authorizations& support) {
  for (StepId step = 0; step < std::ssize(support); ++step) {
    int wanted = std::max(1, support[step].Count());
    for (const UserId user : situation.model().steps[step].authorized - support[step]) {
      if (!situation.IsAvailable(user)) continue;
      support[step].Insert(user);
      if (--wanted == 0) break;
    }
  }
}

absl::StatusOr<monitor::Finding> JudgeWithOnly(const monitor::Situation& situation,
                                               const Authorizations& support, Budget& budget) {
  if (!budget.Poll()) return monitor::OutOfBudget();
  return Judge(WhatIf(situation, support).situation(), budget);
}

absl::Status GrowSupport(const monitor::Situation& situation, Authorizations& support,
                         Budget& budget) {
  FOUREYES_ASSIGN_OR_RETURN(auto staffing, monitor::Staffing::Of(situation, budget));
  FOUREYES_ASSIGN_OR_RETURN(const auto for_all_futures,
                            staffing.Solve(staffing.whole(), monitor::Bound::kSufficient, budget));
  if (for_all_futures) support = SupportOfPlan(situation.model(), *for_all_futures);
  while (true) {
    FOUREYES_ASSIGN_OR_RETURN(const auto finding, JudgeWithOnly(situation, support, budget));
    if (finding.staffable()) return absl::OkStatus();
    const Authorizations before = support;
    if (finding.kind == monitor::Finding::Kind::kUnstaffable) {
      FOUREYES_ASSIGN_OR_RETURN(
          const auto users,
          staffing.Solve(staffing.Along(finding.run), monitor::Bound::kNecessary, budget));
      if (users) AddPlan(situation.model(), *users, support);
    } else {
      Widen(situation, support);
    }
    if (support == before) return absl::InternalError("a staffable situation has no support");
  }
}

}  // namespace

absl::StatusOr<std::optional<Authorizations>> FindSupport(monitor::Situation& situation,
                                                          Budget& budget) {
  FOUREYES_ASSIGN_OR_RETURN(const monitor::Finding finding, Judge(situation, budget));
  if (!finding.staffable()) return std::nullopt;
  Authorizations support = SupportOfPlan(situation.model(), finding.users);
  FOUREYES_ASSIGN_OR_RETURN(const auto with_plan, JudgeWithOnly(situation, support, budget));
  if (!with_plan.staffable()) FOUREYES_RETURN_IF_ERROR(GrowSupport(situation, support, budget));
  return support;
}

}  // namespace foureyes::analysis
