#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "absl/status/statusor.h"
#include "core/base/budget.h"
#include "core/monitor/monitor.h"

// Questions for whoever keeps a history and lets it be edited. They read a request's `history`,
// `options` and `explain`. They fail with INVALID_ARGUMENT as the monitor does, and with
// DEADLINE_EXCEEDED if the budget runs out. `position` must be that of an entry.
namespace foureyes {

enum class Outlook : uint8_t {
  kMoreMayFollow,
  // The history is a whole run, and no step can follow.
  kOver,
  // Every future has an excluded step.
  kNoFuture,
};

absl::StatusOr<Outlook> OutlookOf(const Monitor& monitor, const v1::CheckRequest& request,
                                  Budget& budget);

// Check for a change of user: the entry at `position` has the new one, and those after it stay. A
// constraint that a later entry releases must hold up to that entry. Running out of budget gives
// DECISION_UNKNOWN.
absl::StatusOr<v1::CheckResponse> CheckReassignment(const Monitor& monitor,
                                                    const v1::CheckRequest& request, int position,
                                                    Budget& budget, const ConstraintSet& waived);

// What would go wrong without one entry of a history.
struct Dependence {
  // The first later entry that would not fit the flow, if that is the trouble.
  std::optional<int> misfit;
  // The trouble otherwise, in words.
  std::string breach;
};

// Nothing if the entry at `position` can be removed.
absl::StatusOr<std::optional<Dependence>> FindDependence(const Monitor& monitor,
                                                         const v1::CheckRequest& request,
                                                         int position, Budget& budget,
                                                         const ConstraintSet& waived);

}  // namespace foureyes
