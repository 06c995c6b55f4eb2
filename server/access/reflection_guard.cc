#include "server/access/reflection_guard.h"

#include <grpc/grpc.h>
#include <grpcpp/support/server_interceptor.h>

#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace foureyes::access {
namespace {

namespace hooks = grpc::experimental;

class Guard final : public hooks::Interceptor {
 public:
  Guard(const Gate& gate, grpc::ServerContextBase& call) : gate_(gate), call_(call) {}

  void Intercept(hooks::InterceptorBatchMethods* batch) override {
    using enum hooks::InterceptionHookPoints;
    // Each message too, so that a stream does not outlast its token.
    if (batch->QueryInterceptionHookPoint(POST_RECV_INITIAL_METADATA) ||
        batch->QueryInterceptionHookPoint(POST_RECV_MESSAGE)) {
      if (const absl::Status status = gate_.Admit(call_, Right::kCheck).status(); !status.ok()) {
        grpc_call_cancel_with_status(call_.c_call(), static_cast<grpc_status_code>(status.code()),
                                     std::string(status.message()).c_str(), nullptr);
      }
    }
    batch->Proceed();
  }

 private:
  const Gate& gate_;
  grpc::ServerContextBase& call_;
};

class GuardFactory final : public hooks::ServerInterceptorFactoryInterface {
 public:
  explicit GuardFactory(const Gate& gate) : gate_(gate) {}

  hooks::Interceptor* CreateServerInterceptor(hooks::ServerRpcInfo* call) override {
    if (!std::string_view(call->method()).starts_with("/grpc.reflection.")) return nullptr;
    return new Guard(gate_, *call->server_context());
  }

 private:
  const Gate& gate_;
};

}  // namespace

void GuardReflection(const Gate& gate, grpc::ServerBuilder& builder) {
  if (!gate.authenticates()) return;
  std::vector<std::unique_ptr<hooks::ServerInterceptorFactoryInterface>> factories;
  factories.push_back(std::make_unique<GuardFactory>(gate));
  builder.experimental().SetInterceptorCreators(std::move(factories));
}

}  // namespace foureyes::access
