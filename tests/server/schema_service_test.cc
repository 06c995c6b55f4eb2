#include <future>
#include <string>
#include <vector>

#include "core/base/limits.h"
#include "tests/server/samples.h"
#include "tests/server/test_server.h"

namespace foureyes::server {
namespace {

class SchemaServiceTest : public ::testing::Test {
 protected:
  using enum absl::StatusCode;

  absl::StatusOr<v1::GetSchemaResponse> Get(const std::string& request) {
    return server.Call(&SchemaStub::GetSchema, Make<v1::GetSchemaRequest>(request));
  }

  absl::StatusOr<v1::ListSchemasResponse> List(const std::string& request) {
    return server.Call(&SchemaStub::ListSchemas, Make<v1::ListSchemasRequest>(request));
  }

  absl::Status Delete(const std::string& name) {
    const auto request = Make<v1::DeleteSchemaRequest>("name: '" + name + "'");
    return server.Call(&SchemaStub::DeleteSchema, request).status();
  }

  TestServer server;
};

TEST_F(SchemaServiceTest, RegistersWithAnAnalysis) {
  const v1::RegisterSchemaResponse response = server.Register(kTrip).value();
  EXPECT_EQ(response.name(), "trip");
  EXPECT_EQ(response.version(), 1);
  EXPECT_TRUE(response.created());
  EXPECT_EQ(response.analysis().every_path(), v1::VERDICT_YES);
  EXPECT_THAT(response.analysis().pruned_constraints(), ::testing::ElementsAre("never-broken"));
}

TEST_F(SchemaServiceTest, TheSameSchemaInAnyFormIsTheSameVersion) {
  ASSERT_THAT(server.Register(kTrip), Succeeds());
  EXPECT_FALSE(server.Register(std::string("# A comment\n") + kTrip).value().created());

  v1::RegisterSchemaRequest as_message;
  *as_message.mutable_schema() = Get("name: 'trip'").value().schema();
  const auto again = server.Call(&SchemaStub::RegisterSchema, as_message).value();
  EXPECT_FALSE(again.created());
  EXPECT_EQ(again.version(), 1);
  EXPECT_EQ(again.analysis().every_path(), v1::VERDICT_YES);
}

TEST_F(SchemaServiceTest, RacingRegistrationsOfOneSchemaMakeOneVersion) {
  std::vector<std::future<bool>> racers(8);
  for (auto& racer : racers) {
    racer =
        std::async(std::launch::async, [this] { return server.Register(kTrip).value().created(); });
  }
  int created = 0;
  for (auto& racer : racers) created += racer.get() ? 1 : 0;
  EXPECT_EQ(created, 1);
}

TEST_F(SchemaServiceTest, GetsAnyVersionUnderTheNameInTheRequest) {
  ASSERT_THAT(server.Register(kTrip, "voyage"), Succeeds());
  ASSERT_THAT(server.Register(kOpenTrip, "voyage"), Succeeds());
  EXPECT_EQ(Get("name: 'voyage'").value().version(), 2);
  const v1::GetSchemaResponse first = Get("name: 'voyage' version: 1").value();
  EXPECT_EQ(first.schema().name(), "voyage");
  EXPECT_EQ(first.schema().constraints_size(), 2);
  EXPECT_GT(first.create_time().seconds(), 0);
  EXPECT_THAT(Get("name: 'trip'"), FailsWith(kNotFound, "\"trip\""));
}

TEST_F(SchemaServiceTest, ARefusalChangesNothing) {
  EXPECT_THAT(server.Register(kMistyped), FailsWith(kInvalidArgument, "Did you mean \"approve\""));
  EXPECT_THAT(server.Register(kUnstaffable), FailsWith(kFailedPrecondition, "four-eyes"));
  EXPECT_THAT(server.Register(kTrip, std::string(257, 'n')), FailsWith(kInvalidArgument, "256"));
  EXPECT_THAT(server.Register("{users: {u: {}}, steps: {s: {users: [u]}}}"),
              FailsWith(kInvalidArgument, "no name"));
  EXPECT_THAT(server.Call(&SchemaStub::RegisterSchema, v1::RegisterSchemaRequest()),
              FailsWith(kInvalidArgument, "`document`"));
  EXPECT_EQ(List("").value().schemas_size(), 0);
}

TEST_F(SchemaServiceTest, RefusesAFieldFromALaterRelease) {
  auto request = Make<v1::RegisterSchemaRequest>(
      "schema { name: 'later' users { id: 'u' } steps { id: 's' users: 'u' } }");
  v1::Step& step = *request.mutable_schema()->mutable_steps(0);
  v1::Step::GetReflection()->MutableUnknownFields(&step)->AddVarint(999, 1);
  EXPECT_THAT(server.Call(&SchemaStub::RegisterSchema, request),
              FailsWith(kInvalidArgument, "does not know"));
}

TEST_F(SchemaServiceTest, RegistersAnUnstaffableSchemaOnRequest) {
  auto request = Make<v1::RegisterSchemaRequest>("allow_unsatisfiable: true");
  request.mutable_document()->set_content(kUnstaffable);
  EXPECT_EQ(server.Call(&SchemaStub::RegisterSchema, request).value().analysis().some_path(),
            v1::VERDICT_NO);
}

TEST_F(SchemaServiceTest, TakesMessagesUpToTheDocumentLimit) {
  EXPECT_THAT(server.Register(kTrip + ("#" + std::string(5 << 20, 'x'))), Succeeds());
  // The reader, and not the transport, refuses one byte too many.
  EXPECT_THAT(server.Register(std::string(limits::kDocumentBytes + 1, '#')),
              FailsWith(kInvalidArgument, "64 MiB"));
}

TEST_F(SchemaServiceTest, PagesByNameEvenIfTheLastOneSeenIsDeleted) {
  for (const char* name : {"c", "a", "b"}) ASSERT_THAT(server.Register(kTrip, name), Succeeds());
  const v1::ListSchemasResponse first = List("page_size: 2").value();
  ASSERT_EQ(first.schemas_size(), 2);
  EXPECT_EQ(first.schemas(1).name(), "b");
  ASSERT_THAT(Delete("b"), Succeeds());

  const auto second = List("page_size: 1 page_token: '" + first.next_page_token() + "'").value();
  ASSERT_EQ(second.schemas_size(), 1);
  EXPECT_EQ(second.schemas(0).name(), "c");
  EXPECT_EQ(second.next_page_token(), "");
  EXPECT_THAT(List("page_token: 'abcd'"), FailsWith(kInvalidArgument, "page_token"));
}

TEST_F(SchemaServiceTest, ADeletedVersionNeverComesBack) {
  ASSERT_THAT(server.Register(kTrip), Succeeds());
  ASSERT_THAT(Delete("trip"), Succeeds());
  EXPECT_THAT(Delete("trip"), FailsWith(kNotFound, "\"trip\""));
  EXPECT_THAT(Get("name: 'trip'"), FailsWith(kNotFound, "not registered"));
  EXPECT_EQ(server.Register(kTrip).value().version(), 2);
  EXPECT_THAT(Get("name: 'trip' version: 1"), FailsWith(kNotFound, "no version 1"));
}

TEST_F(SchemaServiceTest, AnalyzesWithOrWithoutRegistering) {
  v1::AnalyzeSchemaRequest request;
  request.mutable_document()->set_content(kUnstaffable);
  EXPECT_EQ(server.Call(&SchemaStub::AnalyzeSchema, request).value().analysis().some_path(),
            v1::VERDICT_NO);
  EXPECT_EQ(List("").value().schemas_size(), 0);

  ASSERT_THAT(server.Register(kTrip), Succeeds());
  request.set_name("trip");
  const v1::AnalyzeSchemaResponse named = server.Call(&SchemaStub::AnalyzeSchema, request).value();
  EXPECT_EQ(named.version(), 1);
  EXPECT_EQ(named.analysis().some_path(), v1::VERDICT_YES);
}

}  // namespace
}  // namespace foureyes::server
