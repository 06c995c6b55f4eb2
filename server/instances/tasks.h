#pragma once

#include "absl/status/statusor.h"
#include "foureyes/v1/instance_service.pb.h"
#include "server/instances/edit.h"

// The calls of InstanceService that change who does what.
namespace foureyes::instances {

absl::StatusOr<v1::ClaimResponse> Claim(Edit& edit, const v1::ClaimRequest& request);
absl::StatusOr<v1::UnclaimResponse> Unclaim(Edit& edit, const v1::UnclaimRequest& request);
absl::StatusOr<v1::CompleteResponse> Complete(Edit& edit, const v1::CompleteRequest& request);

}  // namespace foureyes::instances
