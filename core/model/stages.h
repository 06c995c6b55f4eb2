#pragma once

#include "absl/status/status.h"
#include "core/model/scope.h"

// The stages of Compile that follow the numbering of users and steps. Each fills in its part of the
// model, or fails with the first fault.
namespace foureyes::compiler {

// Step::authorized, from the steps' users and roles.
absl::Status CompileAuthorizations(const Scope& scope, Model& model);

// The flow and the slots, from `flow` or else from `after`.
absl::Status CompileFlow(const Scope& scope, Model& model);

absl::Status CompileConstraints(const Scope& scope, Model& model);

// A field from a later release may tighten a rule, so it must not be skipped.
absl::Status RefuseUnknownFields(const Scope& scope);

}  // namespace foureyes::compiler
