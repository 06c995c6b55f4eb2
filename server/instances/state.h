#pragma once

#include <cstdint>

#include "absl/status/status.h"
#include "core/base/budget.h"
#include "server/instances/case.h"

namespace foureyes::instances {

// What is known of a history before its state is judged.
enum class Known : uint8_t {
  kNothing,
  // The condition of the mode holds after it, under these rules.
  kStaffable,
};

// Sets the instance's state, with its message, its directory version and its end time. If the
// budget runs out, the state is unknown. Fails with INVALID_ARGUMENT if the options are faulty, or
// the history does not fit them.
absl::Status JudgeState(Case& subject, Budget& budget, Known known = Known::kNothing);

// Whether the stored state needs no second look.
bool HasCertainState(const store::InstanceRecord& record);

// For an instance that is stale, or cannot be judged.
void SetUnknown(v1::Instance& instance, std::string message);

}  // namespace foureyes::instances
