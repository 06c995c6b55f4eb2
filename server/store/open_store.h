#pragma once

#include <memory>
#include <string_view>

#include "absl/status/statusor.h"
#include "server/store/store.h"

namespace foureyes::store {

// Opens the store that `--store` names. Fails with INVALID_ARGUMENT for an unknown kind.
absl::StatusOr<std::unique_ptr<Store>> OpenStore(std::string_view location);

}  // namespace foureyes::store
