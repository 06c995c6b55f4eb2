#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "foureyes/v1/schema.pb.h"
#include "foureyes/v1/schema_service.pb.h"

namespace foureyes::formats {

// A directory as it was read. Its names are not checked yet: CheckDirectory does that.
struct DirectorySource {
  v1::Directory directory;
  // The Locator to pass to CheckDirectory. It owns what it needs.
  std::function<std::string(std::string_view field)> locate;
  std::vector<std::string> warnings;
};

// YAML or JSON. A directory without a name takes its file's. Fails with INVALID_ARGUMENT, which
// gives the place and the cause.
absl::StatusOr<DirectorySource> ReadDirectory(const v1::Document& document);

}  // namespace foureyes::formats
