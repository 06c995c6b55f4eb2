#pragma once

#include <google/protobuf/arena.h>
#include <google/protobuf/descriptor.h>
#include <google/protobuf/message.h>
#include <grpcpp/support/byte_buffer.h>

#include <cstddef>
#include <cstdint>
#include <functional>

#include "absl/status/statusor.h"
#include "core/base/status_macros.h"
#include "server/rpc/context.h"

namespace foureyes::rpc {

// Where a method runs. Work in one lane never waits for a thread of another.
enum class Lane : uint8_t {
  // Tried on the serving thread, then on a solver thread. The handler may run several times, and
  // must not block unless Context::MayUseStore allows it.
  kQuestion,
  // Reads and analyzes schemas and directories.
  kAnalysis,
  // Waits for the store.
  kStore,
  // Answers with a whole schema or directory, which takes many times its size to build.
  kExport,
};

// A unary method and its handler. Requests stay bytes until the thread that answers needs them.
struct Method {
  const google::protobuf::MethodDescriptor* descriptor = nullptr;
  Lane lane = Lane::kQuestion;
  // Leaves `request` as it is, unless the lane is kAnalysis.
  std::function<absl::Status(grpc::ByteBuffer& request, Context&, grpc::ByteBuffer& response)>
      handle;
};

// The method that takes this request. Every method of the API has a request type of its own.
const google::protobuf::MethodDescriptor* MethodTaking(const google::protobuf::Descriptor& request);

absl::Status ParseRequest(Lane lane, grpc::ByteBuffer& bytes, google::protobuf::Message& request);
absl::Status SerializeResponse(const google::protobuf::Message& response, grpc::ByteBuffer& bytes);

// Serves the method that takes Request with `handler`. `state` must outlive the server.
template <typename State, typename Request, typename Response>
Method Route(Lane lane, absl::StatusOr<Response> (*handler)(State&, const Request&, Context&),
             State& state) {
  const auto handle = [lane, handler, &state](grpc::ByteBuffer& in, Context& context,
                                              grpc::ByteBuffer& out) -> absl::Status {
    // An everyday request fits, and is parsed without the heap.
    alignas(std::max_align_t) char block[8192];
    google::protobuf::Arena arena(block, sizeof block);
    Request& request = *google::protobuf::Arena::CreateMessage<Request>(&arena);
    FOUREYES_RETURN_IF_ERROR(ParseRequest(lane, in, request));
    // Such a call runs only once, and a large document needs the room.
    if (lane == Lane::kAnalysis) in.Clear();
    const absl::StatusOr<Response> response = handler(state, request, context);
    if (!response.ok() || context.will_be_repeated()) return response.status();
    return SerializeResponse(*response, out);
  };
  return {.descriptor = MethodTaking(*Request::descriptor()), .lane = lane, .handle = handle};
}

}  // namespace foureyes::rpc
