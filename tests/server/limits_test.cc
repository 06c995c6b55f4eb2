#include "core/base/limits.h"

#include <sys/resource.h>

#include <fstream>
#include <string>
#include <thread>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "tests/server/clients.h"
#include "tests/server/server_process.h"

namespace foureyes::server {
namespace {

// `pattern` for each number from 0 to count - 1, which takes the place of each @.
std::string Numbered(int count, const std::string& pattern) {
  std::string text;
  for (int i = 0; i < count; ++i) text += absl::StrReplaceAll(pattern, {{"@", absl::StrCat(i)}});
  return text;
}

std::string Repeated(size_t count, const std::string& piece) {
  std::string text = piece;
  while (text.size() < count * piece.size()) text += text;
  text.resize(count * piece.size());
  return text;
}

// JSON, which reads fastest. Every user may do every step.
std::string SchemaOfSize(int users, int steps, const std::string& more = "",
                         const std::string& name = "big") {
  return absl::StrCat(
      R"({"name":")", name, R"(","users":{)", Numbered(users - 1, R"("u@":{"roles":"r"},)"),
      R"("u":{"roles":"r"}},"steps":{)", Numbered(steps - 1, R"("s@":{"roles":"r"},)"),
      R"("s":{"roles":"r"}})", more, "}");
}

std::string WithConstraints(int count) {
  return SchemaOfSize(
      3, 2,
      absl::StrCat(R"(,"constraints":[)", Repeated(count - 1, R"({"separate":["s","s0"]},)"),
                   R"({"bind":["s"]}])"));
}

std::string WithNesting(int levels) {
  return SchemaOfSize(1, 1,
                      absl::StrCat(R"(,"flow":)", Repeated(levels, R"({"optional":)"), R"("s")",
                                   std::string(levels, '}')));
}

// The real server, which the system ends if it takes too much memory or processor time.
class LimitsTest : public ::testing::Test {
 protected:
#ifdef FOUREYES_SANITIZED
  void SetUp() override { GTEST_SKIP() << "A sanitizer needs many times the memory and the time."; }
#endif

  void TearDown() override { EXPECT_THAT(client.Ping(), Succeeds()) << server.Output(); }

  // The memory is on top of what it has, which counts the stacks of its threads in full.
  void Cap(rlim_t mebibytes, rlim_t seconds = 30) const {
    std::ifstream status(absl::StrCat("/proc/", server.id(), "/status"));
    for (std::string word; status >> word && word != "VmData:";) continue;
    rlim_t kibibytes = 0;
    ASSERT_TRUE(status >> kibibytes);
    const rlimit memory = {(kibibytes << 10) + (mebibytes << 20), RLIM_INFINITY};
    const rlimit time = {seconds, seconds};
    ASSERT_EQ(prlimit(server.id(), RLIMIT_DATA, &memory, nullptr), 0);
    ASSERT_EQ(prlimit(server.id(), RLIMIT_CPU, &time, nullptr), 0);
  }

  absl::Status Add(const std::string& document) const { return RegisterWith(client, document); }

  static v1::CheckRequest Question(int history = 0) {
    auto request = Make<v1::CheckRequest>("schema: 'big' step: 's' user: 'u'");
    const auto done = Make<v1::Assignment>("step: 's' user: 'u'");
    for (int i = 0; i < history; ++i) *request.add_history() = done;
    return request;
  }

  static auto Refused(const std::string& words) { return FailsWith(Code::kInvalidArgument, words); }

  ServerProcess server{
      {"--analysis-budget", "200ms", "--check-budget", "50s", "--schema-memory", "500MiB"}};
  std::string address = server.Logged("serving", "address");
  client::Client client = ClientOf(address);
};

TEST_F(LimitsTest, Steps) {
  Cap(128);
  EXPECT_THAT(Add(SchemaOfSize(2, limits::kSteps + 1)), Refused("limit is 1024"));
  EXPECT_THAT(Add("name: a\nsteps: {a: {times: 2000000000}}"), Refused("1024"));
  EXPECT_THAT(Add("name: a\nsteps: {a: {times: 1000}, b: {times: 1000}}"),
              Refused("limit is 1024"));
  EXPECT_THAT(Add("#Steps: 2000000000\n#Users: 1\n#Constraints: 0\n"), Refused("limit is 1024"));
  ASSERT_THAT(Add(SchemaOfSize(2, limits::kSteps)), Succeeds());
  EXPECT_TRUE(client.Check(Question()).allowed());
}

TEST_F(LimitsTest, TimesAndWideCounting) {
  Cap(384);
  const std::string all =
      absl::StrCat(R"("steps":[)", Numbered(limits::kSteps - 1, R"("s@",)"), R"("s"])");
  for (const std::string& document :
       {absl::StrReplaceAll(SchemaOfSize(2000, 1), {{R"("s":{)", R"("s":{"times":1024,)"}}),
        SchemaOfSize(2000, limits::kSteps,
                     R"(,"constraints":[{"at_most":{"users":512,)" + all + "}}]"),
        SchemaOfSize(2000, limits::kSteps,
                     R"(,"constraints":[{"at_least":{"users":512,)" + all + "}}]")}) {
    ASSERT_THAT(Add(document), Succeeds());
    EXPECT_TRUE(client.Check(Question()).allowed());
  }
}

TEST_F(LimitsTest, Users) {
  Cap(1024, 60);
  EXPECT_THAT(Add(SchemaOfSize(limits::kUsers + 1, 1)), Refused("limit is 1000000"));
  EXPECT_THAT(Add("#Steps: 1\n#Users: 2000000000\n#Constraints: 0\n"), Refused("limit is 1000000"));
  ASSERT_THAT(Add(SchemaOfSize(limits::kUsers, limits::kSteps)), Succeeds());
  EXPECT_TRUE(client.Check(Question()).allowed());
}

TEST_F(LimitsTest, AHugeHeaderInWspText) {
  Cap(1024, 60);
  v1::RegisterSchemaRequest request;
  request.set_name("big");
  request.mutable_document()->set_content("#Steps: 1024\n#Users: 1000000\n#Constraints: 0\n");
  EXPECT_THAT(client.RegisterSchema(request), Succeeds());
}

TEST_F(LimitsTest, Constraints) {
  Cap(256);
  EXPECT_THAT(Add(WithConstraints(limits::kConstraints + 1)), Refused("limit is 100000"));
  ASSERT_THAT(Add(WithConstraints(limits::kConstraints)), Succeeds());
  EXPECT_TRUE(client.Check(Question()).allowed());
}

TEST_F(LimitsTest, NestingAndAliases) {
  Cap(128);
  EXPECT_THAT(Add(WithNesting(limits::kNesting)), Succeeds());
  for (const int levels : {limits::kNesting + 1, 100'000}) {
    EXPECT_THAT(Add(WithNesting(levels)), Refused("limit is 32"));
  }
  std::string aliases = "a0: &a0 [x, x]\n";
  for (int i = 1; i < 60; ++i) {
    absl::StrAppend(&aliases, "a", i, ": &a", i, " [*a", i - 1, ", *a", i - 1, "]\n");
  }
  EXPECT_THAT(Add(aliases), Refused("aliases expand too far"));
}

TEST_F(LimitsTest, Documents) {
  Cap(512);
  std::string document = SchemaOfSize(1, 1);
  document.resize(limits::kDocumentBytes, ' ');
  EXPECT_THAT(Add(document), Succeeds());
  EXPECT_THAT(Add(document + " "), Refused("limit is 64 MiB"));
  EXPECT_THAT(Add(document + std::string(2 << 20, ' ')),
              FailsWith(Code::kResourceExhausted, "larger than max"));
}

TEST_F(LimitsTest, HistoriesAndBatches) {
  Cap(128);
  ASSERT_THAT(Add(SchemaOfSize(1, 1, R"(,"flow":{"loop":{"do":"s"}})")), Succeeds());
  EXPECT_TRUE(client.Check(Question(limits::kHistory)).allowed());
  EXPECT_THAT(client.Check(Question(limits::kHistory + 1)).status(), Refused("limit is 10000"));
  v1::BatchCheckRequest batch;
  for (const v1::CheckRequest check = Question(100); batch.checks_size() < limits::kBatch;) {
    *batch.add_checks() = check;
  }
  EXPECT_TRUE(client.BatchCheck(batch).back().allowed());
  batch.add_checks();
  EXPECT_THAT(client.BatchCheck(batch).back().status(), Refused("limit is 1000"));
}

TEST_F(LimitsTest, TinyValuesDoNotMultiply) {
  Cap(256);
  const auto channel = Connect(address);
  // An empty history entry, and an empty field that the server does not know.
  for (const char tag : {'\x1a', '\x7a'}) {
    EXPECT_THAT(SendBytes(channel, kCheckPath, Repeated(20'000'000, {tag, '\0'})),
                Refused("too many values"));
  }
  EXPECT_THAT(SendBytes(channel, kCheckPath, Repeated(20'000'000, "\x7b\x7c")), Refused("damaged"));
}

TEST_F(LimitsTest, TinyValuesOfADocumentDoNotMultiply) {
  Cap(768);
  EXPECT_THAT(Add(R"({"name":"a","steps":{"s":{"users":[)" + Repeated(30'000'000, "1,") + "1]}}}"),
              Refused("limit is 10000000"));
  EXPECT_THAT(Add("<definitions>" + std::string(60 << 20, '\n') + "<"), Refused("line 62914561: "));
}

TEST_F(LimitsTest, ManyReadsOfALargeSchemaTakeTurns) {
  ASSERT_THAT(Add(SchemaOfSize(100'000, 1)), Succeeds());
  // One takes about 25 MiB.
  Cap(192);
  const auto channel = Connect(address);
  const std::string request = Make<v1::GetSchemaRequest>("name: 'big'").SerializeAsString();
  std::vector<std::jthread> readers(32);
  for (std::jthread& reader : readers) {
    reader = std::jthread(
        [&] { EXPECT_THAT(SendBytes(channel, kGetSchemaPath, request).status(), Succeeds()); });
  }
}

TEST_F(LimitsTest, CompressedRequestsAreNotInflated) {
  Cap(32);
  grpc::ClientContext context;
  context.set_compression_algorithm(GRPC_COMPRESS_GZIP);
  v1::CheckRequest request;
  request.set_user(std::string(size_t{60} << 20, 'u'));
  v1::CheckResponse response;
  const grpc::Status status = MonitorStub(Connect(address)).Check(&context, request, &response);
  EXPECT_THAT(status.error_message(), HasSubstr("'gzip' is disabled"));
}

TEST(SchemaMemory, RefusesGrowthAndNothingElse) {
  Config config = TestConfig();
  config.schema_memory = 1 << 20;
  const TestServer server(config);
  const client::Client client = ClientOf(server.address());
  const auto full = FailsWith(Code::kResourceExhausted, "--schema-memory");
  const auto put_staff = [&](int users) {
    const std::string people = Numbered(users, "users { id: 'u@' roles: 'r' } ");
    return client.PutDirectory(
        Make<v1::PutDirectoryRequest>("directory { name: 'd' " + people + "}"));
  };
  ASSERT_THAT(put_staff(10), Succeeds());
  ASSERT_THAT(server.Register("{name: staffed, directory: d, steps: {s: {roles: r}}}"), Succeeds());
  ASSERT_THAT(server.Register(SchemaOfSize(4000, 1)), Succeeds());
  EXPECT_THAT(server.Register(SchemaOfSize(4000, 1, "", "second")), full);
  EXPECT_THAT(put_staff(4000), full);
  EXPECT_THAT(put_staff(9), Succeeds());

  // The old version makes way, and still answers.
  ASSERT_THAT(server.Register(SchemaOfSize(4000, 2)), Succeeds());
  EXPECT_TRUE(client.Check(Make<v1::CheckRequest>("schema: 'big' version: 1 step: 's' user: 'u'"))
                  .allowed());
  ASSERT_THAT(client.DeleteSchema(Make<v1::DeleteSchemaRequest>("name: 'big'")), Succeeds());
  EXPECT_THAT(put_staff(4000), Succeeds());
}

}  // namespace
}  // namespace foureyes::server
