#include "client/pages.h"

#include "core/base/status_macros.h"

namespace foureyes::client {

absl::StatusOr<v1::ListCandidatesResponse> JoinCandidatePages(v1::ListCandidatesRequest request,
                                                              CandidatePager get_page) {
  FOUREYES_ASSIGN_OR_RETURN(v1::ListCandidatesResponse all, get_page(request));
  while (!all.next_page_token().empty()) {
    request.set_page_token(all.next_page_token());
    FOUREYES_ASSIGN_OR_RETURN(const v1::ListCandidatesResponse page, get_page(request));
    if (page.version() != all.version() || page.directory_version() != all.directory_version()) {
      return absl::AbortedError(
          "the schema or its directory changed while candidates were listed. Try again.");
    }
    all.mutable_users()->MergeFrom(page.users());
    all.set_next_page_token(page.next_page_token());
  }
  return all;
}

}  // namespace foureyes::client
