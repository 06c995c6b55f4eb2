#pragma once

#include "absl/status/statusor.h"
#include "foureyes/v1/policy_test.pb.h"
#include "foureyes/v1/schema_service.pb.h"

namespace foureyes::formats {

// Reads a YAML or JSON file of policy tests. Without a `schema` key, order.test.yaml is about
// order.yaml. Names are not checked against the schema. Fails with INVALID_ARGUMENT, which gives
// the line and the cause.
absl::StatusOr<v1::PolicyTestSuite> ReadPolicyTests(const v1::Document& document);

}  // namespace foureyes::formats
