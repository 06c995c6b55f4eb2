#pragma once

#include <vector>

#include "server/registry/catalog.h"
#include "server/rpc/method.h"

namespace foureyes::rpc {

// The methods of MonitorService. `catalog` must outlive them.
std::vector<Method> MonitorMethods(const registry::Catalog& catalog);

}  // namespace foureyes::rpc
