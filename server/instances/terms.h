#pragma once

#include "absl/status/statusor.h"
#include "foureyes/v1/instance_service.pb.h"
#include "server/instances/edit.h"

// The calls of InstanceService that change the terms on which an instance runs.
namespace foureyes::instances {

// One form for options that mean the same.
v1::Options Canonical(v1::Options options);

// Fails with PERMISSION_DENIED if the options bind less than those that the schema sets.
absl::Status CheckNoLooser(const v1::Options& options, const Model& model);

// Gives the instance these options, and has it stored. Fails with INVALID_ARGUMENT if they are
// faulty, and with FAILED_PRECONDITION if they leave no way to finish.
absl::Status AdoptOptions(Edit& edit, const v1::Options& options, v1::AuditEntry& entry);

absl::StatusOr<v1::RestrictInstanceResponse> Restrict(Edit& edit,
                                                      const v1::RestrictInstanceRequest& request);
absl::StatusOr<v1::SetInstanceOptionsResponse> SetOptions(
    Edit& edit, const v1::SetInstanceOptionsRequest& request);
absl::StatusOr<v1::WaiveConstraintResponse> Waive(Edit& edit,
                                                  const v1::WaiveConstraintRequest& request);
absl::StatusOr<v1::RevokeWaiverResponse> RevokeWaiver(Edit& edit,
                                                      const v1::RevokeWaiverRequest& request);

}  // namespace foureyes::instances
