#include "core/monitor/conflict.h"

#include <algorithm>
#include <utility>

#include "core/base/status_macros.h"

namespace foureyes::monitor {
namespace {

// Makes `candidate` the conflict if it is one.
absl::StatusOr<bool> Adopt(std::vector<ConstraintId> candidate, Situation& situation,
                           Conflict& conflict, Budget& budget) {
  FOUREYES_RETURN_IF_ERROR(Spend(budget, 1 + (std::ssize(candidate) / 16)));
  situation.constraints = ConstraintSet::Of(candidate);
  FOUREYES_ASSIGN_OR_RETURN(Finding finding, Judge(situation, budget));
  if (finding.staffable()) return false;
  conflict.constraints = std::move(candidate);
  conflict.finding = std::move(finding);
  return true;
}

absl::Status Shrink(Situation& situation, Conflict& conflict, Budget& budget) {
  const std::vector<ConstraintId>& kept = conflict.constraints;
  if (conflict.finding.starved) {
    FOUREYES_RETURN_IF_ERROR(
        Adopt(conflict.finding.starved_by, situation, conflict, budget).status());
  }
  for (ptrdiff_t chunk = std::ssize(kept); chunk > 0; chunk /= 2) {
    for (ptrdiff_t start = 0; start < std::ssize(kept);) {
      std::vector<ConstraintId> rest = kept;
      rest.erase(rest.begin() + start, rest.begin() + std::min(start + chunk, std::ssize(rest)));
      FOUREYES_ASSIGN_OR_RETURN(const bool adopted,
                                Adopt(std::move(rest), situation, conflict, budget));
      if (!adopted) start += chunk;
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Conflict> FindConflict(Situation& situation, const Finding& finding,
                                      Budget& budget) {
  Conflict conflict{.finding = finding};
  if (finding.kind == Finding::Kind::kBrokenConstraint) {
    conflict.constraints = {finding.broken};
  } else {
    for (const ConstraintId id : situation.Active()) conflict.constraints.push_back(id);
  }
  ConstraintSet all = situation.constraints;
  absl::Status status = Shrink(situation, conflict, budget);
  situation.constraints = std::move(all);
  if (!status.ok() && !absl::IsDeadlineExceeded(status)) return status;
  conflict.minimal = status.ok();
  return conflict;
}

}  // namespace foureyes::monitor
