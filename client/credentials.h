#pragma once

#include <grpcpp/security/credentials.h>

#include <memory>

#include "absl/status/statusor.h"
#include "client/options.h"

// Private to the library.
namespace foureyes::client {

// Reads the TLS files, and checks that the token can be sent. Fails with INVALID_ARGUMENT, and
// never quotes a secret.
absl::StatusOr<std::shared_ptr<grpc::ChannelCredentials>> CredentialsFor(
    const ClientOptions& options);

}  // namespace foureyes::client
