#pragma once

#include "absl/functional/function_ref.h"
#include "core/base/budget.h"

namespace foureyes::rpc {

// Shares `budget` between items 0 to count - 1, so that hard ones do not starve the rest. Every
// item is attempted at least once. One that exhausts its share is attempted again if a larger share
// becomes free; its last attempt is the one that stands.
void ShareFairly(int count, Budget& budget, absl::FunctionRef<void(int item, Budget&)> attempt);

}  // namespace foureyes::rpc
