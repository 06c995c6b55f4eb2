#pragma once

#include <memory>
#include <string>

#include "core/policy.h"

// Short ways to write schemas and requests in tests. They throw if the schema is faulty.
namespace foureyes::testing {

v1::Schema SchemaFromYaml(const std::string& yaml);
std::shared_ptr<const Policy> PolicyOf(const v1::Schema& schema);
std::shared_ptr<const Policy> PolicyOf(const std::string& yaml);

// `executions` reads "step:user step:user". The last one is the question.
v1::CheckRequest RequestOf(const std::string& executions, v1::Mode mode = v1::MODE_UNSPECIFIED);

// An answer in the words of BruteForce::Check, or "UNKNOWN".
std::string OutcomeOf(const absl::StatusOr<v1::CheckResponse>& response);

}  // namespace foureyes::testing
