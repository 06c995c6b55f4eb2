#pragma once

#include <google/protobuf/descriptor.h>
#include <grpcpp/support/byte_buffer.h>

#include "absl/status/status.h"

namespace foureyes::rpc {

// Refuses, with INVALID_ARGUMENT, a request with more than `most` values at any depth. Two bytes on
// the wire can become a hundred in memory, so a limit on bytes alone bounds little. It builds
// nothing, and does not even read a small request.
absl::Status CheckValueCount(grpc::ByteBuffer& bytes, const google::protobuf::Descriptor& type,
                             int most);

// The refusal of bytes that are no such request.
absl::Status DamagedRequest(const google::protobuf::Descriptor& type);

}  // namespace foureyes::rpc
