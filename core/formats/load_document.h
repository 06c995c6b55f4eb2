#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "foureyes/v1/schema_service.pb.h"

// A path of "-" is standard input. Calls fail with INVALID_ARGUMENT if a file is unreadable or too
// large.
namespace foureyes::formats {

// The bytes of one file, which are not looked at.
absl::StatusOr<v1::Document> LoadFile(const std::string& path);

// A schema's file, with the BPMN files that it points at attached. ReadSchema opens none.
absl::StatusOr<v1::Document> LoadDocument(const std::string& path);

}  // namespace foureyes::formats
