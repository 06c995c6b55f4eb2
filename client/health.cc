#include "client/health.h"

#include <google/protobuf/empty.pb.h>
#include <google/protobuf/wrappers.pb.h>
#include <grpcpp/impl/codegen/client_unary_call.h>
#include <grpcpp/impl/codegen/proto_utils.h>
#include <grpcpp/impl/rpc_method.h>

#include "client/channel.h"
#include "core/base/status_macros.h"

namespace foureyes::client {

absl::Status CheckHealth(const ClientOptions& options) {
  constexpr int kServing = 1;
  FOUREYES_ASSIGN_OR_RETURN(const auto channel, OpenChannel(options));
  grpc::ClientContext context;
  PrepareCall(options, {}, context);
  // These two have the bytes of the standard messages, which would clash with a program's own copy.
  const google::protobuf::Empty request;
  google::protobuf::Int32Value response;
  grpc::Status status = grpc::internal::BlockingUnaryCall(
      channel.get(), {"/grpc.health.v1.Health/Check", grpc::internal::RpcMethod::NORMAL_RPC},
      &context, request, &response);
  if (status.ok() && response.value() != kServing) status = {grpc::UNAVAILABLE, "not serving"};
  return StatusOfCall(options, status);
}

}  // namespace foureyes::client
