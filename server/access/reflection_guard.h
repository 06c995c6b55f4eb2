#pragma once

#include <grpcpp/server_builder.h>

#include "server/access/gate.h"

namespace foureyes::access {

// Makes reflection, whose handler is gRPC's own, need the right to check. `gate` must outlive the
// server.
void GuardReflection(const Gate& gate, grpc::ServerBuilder& builder);

}  // namespace foureyes::access
