#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "foureyes/v1/directory_service.pb.h"

namespace foureyes::directories {

using Changes = google::protobuf::RepeatedPtrField<v1::DirectoryChange>;

// The directory after the changes, which CheckDirectory has yet to see. An error names the change:
// NOT_FOUND for an unknown user, and INVALID_ARGUMENT for an empty change.
absl::StatusOr<v1::Directory> ApplyChanges(v1::Directory directory, const Changes& changes,
                                           std::vector<std::string>& warnings);

// Marks the users of `directory` absent who are so in `before`.
void KeepAbsences(const v1::Directory& before, v1::Directory& directory);

}  // namespace foureyes::directories
