#pragma once

#include <memory>

#include "server/store/store.h"

namespace foureyes::store {

// A store that lasts as long as the process.
std::unique_ptr<Store> NewMemoryStore();

}  // namespace foureyes::store
