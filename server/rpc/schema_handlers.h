#pragma once

#include <vector>

#include "server/registry/registry.h"
#include "server/rpc/method.h"

namespace foureyes::rpc {

// The methods of SchemaService. `registry` must outlive them.
std::vector<Method> SchemaMethods(registry::Registry& registry);

}  // namespace foureyes::rpc
