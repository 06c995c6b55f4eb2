#pragma once

#include <vector>

#include "server/directories/directories.h"
#include "server/instances/instances.h"
#include "server/registry/registry.h"
#include "server/rpc/method.h"
#include "server/store/store.h"
#include "server/telemetry/decision_log.h"

namespace foureyes::rpc {

// What handlers work on. Each part is thread-safe.
struct Backend {
  // `store` must outlive it.
  Backend(store::Store& store, const registry::Registry::Limits& limits)
      : store(store), registry(store, limits) {}

  store::Store& store;
  registry::Registry registry;
  instances::Instances instances{store.instances(), registry};
  directories::Directories directories{store, registry, instances};
  // Null if there is none.
  telemetry::DecisionLog* decision_log = nullptr;
};

// The methods of each service. `backend` must outlive them.
std::vector<Method> AuditMethods(Backend& backend);
std::vector<Method> DirectoryMethods(Backend& backend);
std::vector<Method> InstanceMethods(Backend& backend);
std::vector<Method> MonitorMethods(Backend& backend);
std::vector<Method> SchemaMethods(Backend& backend);

}  // namespace foureyes::rpc
