#pragma once

#include <optional>

#include "absl/status/statusor.h"
#include "core/analysis/what_if.h"

namespace foureyes::analysis {

// A few of the authorizations that are enough for the condition of the situation's mode, or nothing
// if it does not hold. Mostly they are one plan. Where futures need different users, they are grown
// until the monitor accepts them. Fails as monitor::Judge does.
absl::StatusOr<std::optional<Authorizations>> FindSupport(monitor::Situation& situation,
                                                          Budget& budget);

}  // namespace foureyes::analysis
