#pragma once

#include <optional>

#include "core/base/budget.h"
#include "core/solver/supersteps.h"

namespace foureyes::solver {

// Staffs the leaders one by one, the scarcest first, and never goes back. Most everyday instances
// end here. Failure proves nothing. Steps that are not leaders get kNobody.
std::optional<Plan> StaffGreedily(const Supersteps& problem, Budget& budget);

}  // namespace foureyes::solver
