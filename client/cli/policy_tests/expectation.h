#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "core/monitor/monitor.h"
#include "foureyes/v1/policy_test.pb.h"

namespace foureyes::cli {

// How the monitor's answer differs from the one that the test expects, or "" if it does not. Fails
// with INVALID_ARGUMENT for a faulty question, and with DEADLINE_EXCEEDED if the budget runs out.
absl::StatusOr<std::string> FindMismatch(const Monitor& monitor, const v1::PolicyTest& test,
                                         Budget& budget,
                                         google::protobuf::RepeatedPtrField<std::string>& warnings);

}  // namespace foureyes::cli
