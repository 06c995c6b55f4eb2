#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "core/model/model.h"

namespace foureyes::replay {

// For each activity, the step with that id, or else with that title, or else the same without
// regard to letter case and spacing. Fails with INVALID_ARGUMENT if two steps match equally well.
absl::StatusOr<std::vector<std::optional<StepId>>> MatchSteps(
    const Model& model, std::span<const std::string> activities);

// For each name, the model's user, or a number after those. Spellings of one person get one number.
std::vector<UserId> MatchUsers(const UserIndex& known, std::span<const std::string> names);

}  // namespace foureyes::replay
