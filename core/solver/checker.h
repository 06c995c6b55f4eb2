#pragma once

#include "core/solver/instance.h"

namespace foureyes::solver {

// Whether the plan gives each step an authorized user and breaks no rule. It reads the definitions
// of instance.h literally, and shares no code with the search. Thread-safe.
bool IsValidPlan(const Instance& instance, const Plan& plan);

}  // namespace foureyes::solver
