#include "tests/core/support/schemas.h"

#include <sstream>

#include "core/formats/read_schema.h"

namespace foureyes::testing {

v1::Schema SchemaFromYaml(const std::string& yaml) {
  v1::Document document;
  document.set_content(yaml);
  return formats::ReadSchema(document).value().schema;
}

std::shared_ptr<const Policy> PolicyOf(const v1::Schema& schema) {
  Budget budget;
  return Policy::Create(schema, budget).value();
}

std::shared_ptr<const Policy> PolicyOf(const std::string& yaml) {
  return PolicyOf(SchemaFromYaml(yaml));
}

v1::CheckRequest RequestOf(const std::string& executions, v1::Mode mode) {
  v1::CheckRequest request;
  request.mutable_options()->set_mode(mode);
  std::istringstream words(executions);
  for (std::string word; words >> word;) {
    v1::Assignment& entry = *request.add_history();
    entry.set_step(word.substr(0, word.find(':')));
    entry.set_user(word.substr(word.find(':') + 1));
    request.set_step(entry.step());
    request.set_user(entry.user());
  }
  request.mutable_history()->RemoveLast();
  return request;
}

std::string OutcomeOf(const absl::StatusOr<v1::CheckResponse>& response) {
  if (absl::IsInvalidArgument(response.status())) return "INVALID";
  if (!response.ok()) return response.status().ToString();
  if (response->decision() == v1::DECISION_ALLOW) return "ALLOW";
  if (response->decision() != v1::DECISION_DENY) return "UNKNOWN";
  const v1::Reason reason = response->reason();
  if (reason == v1::REASON_VIOLATES_CONSTRAINT || reason == v1::REASON_CANNOT_COMPLETE) {
    return "BLOCKED";
  }
  return v1::Reason_Name(reason).substr(std::string("REASON_").size());
}

}  // namespace foureyes::testing
