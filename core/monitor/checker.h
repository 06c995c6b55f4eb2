#pragma once

#include <optional>

#include "core/model/model.h"
#include "core/monitor/timeline.h"

// The meaning of constraints, written down plainly. No allow is given before its plan has passed
// these functions, which know nothing of how the plan was found.
namespace foureyes::monitor {

// Whether the constraint holds if the timeline is the whole run.
bool Holds(const Constraint& constraint, const Timeline& timeline);

// The position of an execution whose user already took part in the same round of a step with
// `times`, if there is one.
std::optional<int> FindRepeatInRound(const Timeline& timeline);

}  // namespace foureyes::monitor
