#include <atomic>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/limits.h"
#include "tests/server/clients.h"
#include "tests/server/samples.h"
#include "tests/server/test_server.h"

namespace foureyes::server {
namespace {

class MonitorServiceTest : public ::testing::Test {
 protected:
  void SetUp() override { ASSERT_THAT(server.Register(kTrip), Succeeds()); }

  absl::StatusOr<v1::CheckResponse> Check(const std::string& request) {
    return server.Call(&MonitorStub::Check, Make<v1::CheckRequest>(request));
  }

  TestServer server;
};

TEST_F(MonitorServiceTest, AllowsWithAPlanAndDeniesByLookAhead) {
  const auto allow = Check("schema: 'trip' step: 'request' user: 'bob' include_plan: true").value();
  EXPECT_EQ(allow.decision(), v1::DECISION_ALLOW);
  EXPECT_EQ(allow.version(), 1);
  EXPECT_EQ(allow.plan_size(), 2);

  const auto deny = Check("schema: 'trip' step: 'request' user: 'alice' explain: true").value();
  EXPECT_EQ(deny.decision(), v1::DECISION_DENY);
  EXPECT_EQ(deny.reason(), v1::REASON_CANNOT_COMPLETE);
  EXPECT_THAT(deny.constraint_ids(), ::testing::ElementsAre("four-eyes"));
}

TEST_F(MonitorServiceTest, APinnedVersionKeepsItsRules) {
  ASSERT_THAT(server.Register(kOpenTrip), Succeeds());
  const auto latest = Check("schema: 'trip' step: 'request' user: 'alice'").value();
  EXPECT_EQ(latest.decision(), v1::DECISION_ALLOW);
  EXPECT_EQ(latest.version(), 2);
  EXPECT_EQ(Check("schema: 'trip' version: 1 step: 'request' user: 'alice'").value().decision(),
            v1::DECISION_DENY);
}

TEST_F(MonitorServiceTest, SaysWhatIsWrongWithARequest) {
  using enum absl::StatusCode;
  EXPECT_THAT(Check("step: 'request'"), FailsWith(kInvalidArgument, "`schema`"));
  EXPECT_THAT(Check("schema: 'tirp'"), FailsWith(kNotFound, "Did you mean \"trip\"?"));
  EXPECT_THAT(Check("schema: 'trip' version: 9"), FailsWith(kNotFound, "The latest is 1."));
  EXPECT_THAT(Check("schema: 'trip' step: 'fly' user: 'bob'"), FailsWith(kInvalidArgument, "fly"));
}

TEST_F(MonitorServiceTest, ListsCandidatesAndFindsAPlan) {
  const auto candidates =
      server.Call(&MonitorStub::ListCandidates,
                  Make<v1::ListCandidatesRequest>("schema: 'trip' step: 'request'"));
  EXPECT_THAT(candidates.value().users(), ::testing::ElementsAre("bob"));
  EXPECT_EQ(candidates->version(), 1);

  const auto plan =
      server.Call(&MonitorStub::FindPlan, Make<v1::FindPlanRequest>("schema: 'trip'")).value();
  EXPECT_EQ(plan.verdict(), v1::VERDICT_YES);
  EXPECT_EQ(plan.plan_size(), 3);
  EXPECT_EQ(plan.version(), 1);
}

TEST_F(MonitorServiceTest, ABadItemDoesNotFailABatch) {
  const auto batch = Make<v1::BatchCheckRequest>(R"(
      checks { schema: 'trip' step: 'request' user: 'alice' }
      checks { schema: 'other' step: 'request' user: 'bob' }
      checks { schema: 'trip' step: 'fly' user: 'bob' }
      checks { schema: 'trip' step: 'request' user: 'bob' })");
  const auto results = server.Call(&MonitorStub::BatchCheck, batch).value().results();
  ASSERT_EQ(results.size(), 4);
  EXPECT_EQ(results[0].response().decision(), v1::DECISION_DENY);
  EXPECT_EQ(results[1].error().code(), grpc::NOT_FOUND);
  EXPECT_EQ(results[2].error().code(), grpc::INVALID_ARGUMENT);
  EXPECT_EQ(results[3].response().decision(), v1::DECISION_ALLOW);
  EXPECT_EQ(results[3].response().version(), 1);
}

TEST_F(MonitorServiceTest, TakesBatchesUpToTheLimit) {
  v1::BatchCheckRequest batch;
  EXPECT_EQ(server.Call(&MonitorStub::BatchCheck, batch).value().results_size(), 0);
  const auto check = Make<v1::CheckRequest>("schema: 'trip' step: 'request' user: 'bob'");
  while (batch.checks_size() < limits::kBatch) *batch.add_checks() = check;
  EXPECT_EQ(server.Call(&MonitorStub::BatchCheck, batch).value().results_size(), limits::kBatch);
  EXPECT_EQ(
      server.Metric(R"(foureyes_decisions_total{schema="trip",decision="allow",reason="none"})"),
      limits::kBatch);

  *batch.add_checks() = check;
  EXPECT_THAT(server.Call(&MonitorStub::BatchCheck, batch),
              FailsWith(absl::StatusCode::kInvalidArgument, "the limit is 1000"));
}

TEST_F(MonitorServiceTest, EachAnswerFollowsTheVersionThatItNames) {
  std::atomic<bool> done = false;
  const std::jthread registrar([&] {
    for (int i = 0; i < 20; ++i) {
      EXPECT_THAT(server.Register(i % 2 == 0 ? kOpenTrip : kTrip), Succeeds());
    }
    done = true;
  });
  do {
    const auto response = Check("schema: 'trip' step: 'request' user: 'alice'").value();
    ASSERT_EQ(response.decision() == v1::DECISION_ALLOW, response.version() % 2 == 0);
  } while (!done);
}

TEST(HardQuestions, EndInUnknownAndLeaveTheRestOfABatchAnswered) {
  Config config = TestConfig();
  config.rpc.check_budget = std::chrono::seconds(1);
  config.rpc.analysis_budget = std::chrono::milliseconds(200);
  const TestServer server(config);
  ASSERT_THAT(server.Register(kOpenTrip), Succeeds());
  const auto registered = server.Register(EndlessSchema(), "endless");
  ASSERT_THAT(registered, Succeeds());
  EXPECT_EQ(registered->analysis().some_path(), v1::VERDICT_UNKNOWN);

  const auto batch = Make<v1::BatchCheckRequest>(R"(
      checks { schema: 'endless' step: 's1' user: 'u1' }
      checks { schema: 'trip' step: 'request' user: 'bob' })");
  const auto results = server.Call(&MonitorStub::BatchCheck, batch).value().results();
  EXPECT_EQ(results[0].response().decision(), v1::DECISION_UNKNOWN);
  EXPECT_EQ(results[1].response().decision(), v1::DECISION_ALLOW);

  EXPECT_EQ(server.Call(&MonitorStub::Check, batch.checks(0)).value().reason(),
            v1::REASON_BUDGET_EXHAUSTED);
  // First attempts are not counted.
  EXPECT_EQ(server.Metric(R"(foureyes_decisions_total{schema="endless",decision="unknown",)"
                          R"(reason="budget_exhausted"})"),
            2);
  EXPECT_EQ(server.Metric(
                R"(foureyes_budget_overruns_total{service="MonitorService",method="BatchCheck"})"),
            1);

  const client::Client client = ClientOf(server.address());
  ASSERT_THAT(
      client.StartInstance(Make<v1::StartInstanceRequest>("instance: 'i' schema: 'endless'")),
      Succeeds());
  EXPECT_EQ(client.Claim(Make<v1::ClaimRequest>("instance: 'i' task: 't' step: 's1' user: 'u1'"))
                .response()
                .decision(),
            v1::DECISION_UNKNOWN);
  EXPECT_EQ(
      server.Metric(R"(foureyes_budget_overruns_total{service="InstanceService",method="Claim"})"),
      1);
}

}  // namespace
}  // namespace foureyes::server
