#pragma once

#include <google/protobuf/descriptor.h>
#include <grpcpp/impl/rpc_service_method.h>
#include <grpcpp/impl/service_type.h>

#include <deque>
#include <string>

namespace foureyes::rpc {

// What gRPC generates for an asynchronous service of raw bytes, for any unary methods.
class RawService : public grpc::Service {
 public:
  // Returns the index that RequestAsyncUnary takes.
  int Add(const google::protobuf::MethodDescriptor& method) {
    const int index = static_cast<int>(paths_.size());
    paths_.push_back("/" + method.service()->full_name() + "/" + method.name());
    AddMethod(new grpc::internal::RpcServiceMethod(paths_.back().c_str(),
                                                   grpc::internal::RpcMethod::NORMAL_RPC, nullptr));
    MarkMethodRaw(index);
    return index;
  }

  using grpc::Service::RequestAsyncUnary;

 private:
  // gRPC keeps pointers into these.
  std::deque<std::string> paths_;
};

}  // namespace foureyes::rpc
