#include <string>

#include "tests/server/samples.h"
#include "tests/server/test_server.h"

namespace foureyes::server {
namespace {

class MetricsTest : public ::testing::Test {
 protected:
  void SetUp() override { ASSERT_THAT(server.Register(kTrip), Succeeds()); }

  bool Request(const std::string& schema, const std::string& user) {
    auto request = Make<v1::CheckRequest>("step: 'request'");
    request.set_schema(schema);
    request.set_user(user);
    return server.Call(&MonitorStub::Check, request).ok();
  }

  TestServer server;
};

TEST_F(MetricsTest, CountCallsAndDecisions) {
  for (const char* user : {"alice", "bob", "bob"}) ASSERT_TRUE(Request("trip", user));
  ASSERT_FALSE(Request("other", "bob"));
  ASSERT_THAT(server.Call(&MonitorStub::Ping, v1::PingRequest()), Succeeds());

  const std::string check = R"({service="MonitorService",method="Check")";
  EXPECT_EQ(server.Metric("foureyes_requests_total" + check + R"(,code="OK"})"), 3);
  EXPECT_EQ(server.Metric("foureyes_requests_total" + check + R"(,code="NOT_FOUND"})"), 1);
  EXPECT_EQ(server.Metric("foureyes_request_duration_seconds_bucket" + check + R"(,le="+Inf"})"),
            4);
  EXPECT_GT(server.Metric("foureyes_request_duration_seconds_sum" + check + "}"), 0);
  EXPECT_EQ(server.Metric("foureyes_solver_duration_seconds_count" + check + "}"), 3);
  EXPECT_EQ(
      server.Metric(R"(foureyes_requests_total{service="MonitorService",method="Ping",code="OK"})"),
      1);

  const std::string trip = R"(foureyes_decisions_total{schema="trip",)";
  EXPECT_EQ(server.Metric(trip + R"(decision="allow",reason="none"})"), 2);
  EXPECT_EQ(server.Metric(trip + R"(decision="deny",reason="cannot_complete"})"), 1);
}

TEST_F(MetricsTest, FollowTheLatestVersionAndKeepCounting) {
  EXPECT_EQ(server.Metric("foureyes_schemas"), 1);
  EXPECT_EQ(server.Metric(R"(foureyes_schema_constraints{schema="trip"})"), 2);
  EXPECT_EQ(server.Metric(R"(foureyes_schema_pruned_constraints{schema="trip"})"), 1);
  ASSERT_TRUE(Request("trip", "bob"));
  ASSERT_THAT(server.Register(kOpenTrip), Succeeds());
  ASSERT_TRUE(Request("trip", "bob"));
  EXPECT_EQ(server.Metric(R"(foureyes_schema_version{schema="trip"})"), 2);
  EXPECT_EQ(server.Metric(R"(foureyes_schema_pruned_constraints{schema="trip"})"), 0);
  EXPECT_EQ(
      server.Metric(R"(foureyes_decisions_total{schema="trip",decision="allow",reason="none"})"),
      2);
}

TEST_F(MetricsTest, NameOnlyRegisteredSchemas) {
  ASSERT_TRUE(Request("trip", "stranger"));
  ASSERT_FALSE(Request("stranger", "bob"));
  ASSERT_THAT(server.Call(&SchemaStub::DeleteSchema, Make<v1::DeleteSchemaRequest>("name: 'trip'")),
              Succeeds());
  EXPECT_THAT(server.MetricsText(), ::testing::Not(::testing::ContainsRegex("trip|stranger")));
  EXPECT_EQ(server.Metric("foureyes_schemas"), 0);
}

TEST_F(MetricsTest, KeepANameInsideItsLabel) {
  ASSERT_THAT(server.Register(kTrip, "a\"} 1\nforged\\"), Succeeds());
  EXPECT_EQ(server.Metric(R"(foureyes_schema_version{schema="a\"} 1\nforged\\"})"), 1);
}

}  // namespace
}  // namespace foureyes::server
