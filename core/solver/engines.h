#pragma once

#include "core/base/budget.h"
#include "core/solver/instance.h"
#include "core/solver/solver.h"

namespace foureyes::solver {

// Solves an instance with the engines that suit it. The plan is not checked.
Solution Search(Instance instance, Budget& budget);

}  // namespace foureyes::solver
