#pragma once

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "foureyes/v1/monitor_service.pb.h"

namespace foureyes::client {

using CandidatePager =
    absl::FunctionRef<absl::StatusOr<v1::ListCandidatesResponse>(const v1::ListCandidatesRequest&)>;

// Joins the pages of a list of candidates into one. Fails if any page does, and with ABORTED if the
// pages come from different versions of the schema or of its directory.
absl::StatusOr<v1::ListCandidatesResponse> JoinCandidatePages(v1::ListCandidatesRequest request,
                                                              CandidatePager get_page);

}  // namespace foureyes::client
