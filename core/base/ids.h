#pragma once

#include <cstdint>

#include "core/base/bitset.h"

namespace foureyes {

// Things are numbered densely from 0, so that sets of them are bitsets.
using UserId = int32_t;
using StepId = int32_t;
using ConstraintId = int32_t;

// One of the `times` executions that a step needs. Most steps have exactly one slot.
using SlotId = int32_t;

using UserSet = Bitset;
using StepSet = Bitset;
using ConstraintSet = Bitset;
using SlotSet = Bitset;

inline constexpr UserId kNobody = -1;

}  // namespace foureyes
