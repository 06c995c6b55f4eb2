#include <google/protobuf/descriptor.h>
#include <grpcpp/support/sync_stream.h>

#include <memory>
#include <string>
#include <thread>

#include "server/rpc/health.grpc.pb.h"
#include "tests/server/clients.h"
#include "tests/server/samples.h"
#include "tests/server/test_server.h"

namespace foureyes::server {
namespace {

using grpc::health::v1::HealthCheckRequest;
using grpc::health::v1::HealthCheckResponse;
using HealthStub = grpc::health::v1::Health::Stub;

TEST(Health, KnowsTheServerAndItsServices) {
  const TestServer server;
  for (const std::string service :
       {"", "foureyes.v1.MonitorService", "foureyes.v1.SchemaService"}) {
    const auto request = Make<HealthCheckRequest>("service: '" + service + "'");
    EXPECT_EQ(server.Call(&HealthStub::Check, request).value().status(),
              HealthCheckResponse::SERVING);
  }
  EXPECT_THAT(server.Call(&HealthStub::Check, Make<HealthCheckRequest>("service: 'other'")),
              FailsWith(absl::StatusCode::kNotFound, "other"));
}

TEST(Health, TellsAWatcherOfShutdown) {
  auto server = std::make_unique<TestServer>();
  HealthStub stub(server->channel());
  grpc::ClientContext context;
  context.set_deadline(std::chrono::system_clock::now() + kPatience);
  const auto watch = stub.Watch(&context, HealthCheckRequest());
  HealthCheckResponse response;
  ASSERT_TRUE(watch->Read(&response));
  EXPECT_EQ(response.status(), HealthCheckResponse::SERVING);

  const std::jthread stopper([&server] { server.reset(); });
  ASSERT_TRUE(watch->Read(&response));
  EXPECT_EQ(response.status(), HealthCheckResponse::NOT_SERVING);
  EXPECT_EQ(watch->Finish().error_code(), grpc::UNAVAILABLE);
}

TEST(Reflection, ListsAndDescribesTheServices) {
  const TestServer server;
  const std::string path = "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo";
  // Debian ships no stubs for reflection. Field 7 lists services, and field 4 asks for a symbol.
  const std::string listed = SendBytes(server.channel(), path, "\x3a\x01*").value();
  for (const std::string service :
       {"foureyes.v1.MonitorService", "foureyes.v1.SchemaService", "grpc.health.v1.Health"}) {
    EXPECT_THAT(listed, ::testing::HasSubstr(service));
    const std::string request = std::string{'\x22', static_cast<char>(service.size())} + service;
    EXPECT_THAT(SendBytes(server.channel(), path, request).value(), ::testing::HasSubstr("proto3"));
  }
}

TEST(Api, EveryMethodIsServedAndRefusesDamagedBytes) {
  const TestServer server;
  for (const google::protobuf::MethodDescriptor* method : EveryMethod()) {
    const std::string path = "/" + method->service()->full_name() + "/" + method->name();
    EXPECT_THAT(SendBytes(server.channel(), path, "\xff"),
                FailsWith(absl::StatusCode::kInvalidArgument, "not a valid"))
        << path;
  }
}

}  // namespace
}  // namespace foureyes::server
