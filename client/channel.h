#pragma once

#include <grpcpp/channel.h>
#include <grpcpp/client_context.h>
#include <grpcpp/support/status.h>

#include <memory>

#include "absl/status/statusor.h"
#include "client/options.h"

// How options and errors pass between the client and gRPC. Private to the library.
namespace foureyes::client {

// Connects on first use. Fails with INVALID_ARGUMENT for options that cannot work.
absl::StatusOr<std::shared_ptr<grpc::Channel>> OpenChannel(const ClientOptions& options);

void PrepareCall(const ClientOptions& options, const CallOptions& call,
                 grpc::ClientContext& context);

// Keeps the code. Where the fault may be the network's, the message names the address.
absl::Status StatusOfCall(const ClientOptions& options, const grpc::Status& status);

}  // namespace foureyes::client
