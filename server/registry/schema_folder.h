#pragma once

#include <string>

#include "absl/status/status.h"
#include "server/registry/registry.h"

namespace foureyes::registry {

// Registers the *.yaml, *.yml and *.json files directly in `folder`, except tests (*.test.yaml) and
// hidden files. If one is faulty or cannot be staffed, or two have the same name, it registers none
// and the error names the file.
absl::Status RegisterFolder(const std::string& folder, Registry& registry);

}  // namespace foureyes::registry
