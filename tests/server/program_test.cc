#include <arpa/inet.h>
#include <fcntl.h>
#include <google/protobuf/struct.pb.h>
#include <google/protobuf/util/json_util.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <iterator>
#include <optional>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "server/address.h"
#include "tests/server/samples.h"
#include "tests/server/test_server.h"

namespace foureyes::server {
namespace {

using ::testing::HasSubstr;

std::vector<char*> NullEnded(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1);
  for (size_t i = 0; i < words.size(); ++i) pointers[i] = words[i].data();
  return pointers;
}

// The built server as a process, on free ports unless the flags say otherwise.
class ServerProcess {
 public:
  explicit ServerProcess(std::vector<std::string> flags, std::vector<std::string> variables = {}) {
    flags.insert(flags.begin(), FOUREYES_SERVER);
    variables.insert(variables.end(),
                     {"FOUREYES_LISTEN=127.0.0.1:0", "FOUREYES_METRICS_LISTEN=127.0.0.1:0",
                      "FOUREYES_STORE=memory"});
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, 2, log_path_.c_str(), O_WRONLY | O_CREAT, 0600);
    posix_spawn_file_actions_adddup2(&actions, 2, 1);
    EXPECT_EQ(posix_spawn(&id_, FOUREYES_SERVER, &actions, nullptr, NullEnded(flags).data(),
                          NullEnded(variables).data()),
              0);
    posix_spawn_file_actions_destroy(&actions);
  }

  ~ServerProcess() { Stop(SIGKILL); }

  std::string Output() const {
    std::ifstream file(log_path_);
    return {std::istreambuf_iterator<char>(file), {}};
  }

  // Waits for the line with this message. Every line before it must be JSON too.
  std::string Logged(const std::string& message, const std::string& key) const {
    EXPECT_TRUE(
        Eventually([&] { return Output().find('"' + message + '"') != std::string::npos; }));
    const std::vector<std::string> lines = absl::StrSplit(Output(), '\n', absl::SkipEmpty());
    for (const std::string& line : lines) {
      google::protobuf::Struct object;
      EXPECT_TRUE(google::protobuf::util::JsonStringToMessage(line, &object).ok()) << line;
      auto& fields = *object.mutable_fields();
      if (fields["message"].string_value() == message) return fields[key].string_value();
    }
    return "";
  }

  // Nothing if it keeps running, or a signal ended it.
  std::optional<int> ExitCode() {
    int status = 0;
    if (id_ == 0 || !Eventually([&] { return waitpid(id_, &status, WNOHANG) == id_; })) return {};
    id_ = 0;
    return WIFEXITED(status) ? std::optional(WEXITSTATUS(status)) : std::nullopt;
  }

  void Signal(int signal) const {
    if (id_ != 0) kill(id_, signal);
  }

  std::optional<int> Stop(int signal) {
    Signal(signal);
    return ExitCode();
  }

 private:
  ScratchFolder folder_;
  std::string log_path_ = folder_.path() + "/log";
  pid_t id_ = 0;
};

std::string FetchMetrics(const std::string& address) {
  const sockaddr_in peer = {.sin_family = AF_INET,
                            .sin_port = htons(Address::Resolve(address).value().port),
                            .sin_addr = {htonl(INADDR_LOOPBACK)}};
  const int connection = socket(AF_INET, SOCK_STREAM, 0);
  EXPECT_EQ(connect(connection, reinterpret_cast<const sockaddr*>(&peer), sizeof peer), 0);
  const std::string request = "GET /metrics HTTP/1.0\r\n\r\n";
  EXPECT_EQ(send(connection, request.data(), request.size(), MSG_NOSIGNAL), request.size());
  std::string response;
  char buffer[4096];
  for (ssize_t count = 0; (count = read(connection, buffer, sizeof buffer)) > 0;) {
    response.append(buffer, count);
  }
  close(connection);
  return response;
}

TEST(Program, ServesAFolderUntilSigterm) {
  const ScratchFolder schemas;
  schemas.Write("trip.yaml", kTrip);
  ServerProcess server({"--log-level", "DEBUG"}, {"FOUREYES_SCHEMAS=" + schemas.path()});
  const auto channel = Connect(server.Logged("serving", "address"));
  const auto request = Make<v1::CheckRequest>("schema: 'trip' step: 'request' user: 'carol'");
  EXPECT_EQ(CallOn(channel, &MonitorStub::Check, request).value().reason(),
            v1::REASON_NOT_AUTHORIZED);
  EXPECT_EQ(server.Logged("call", "method"), "foureyes.v1.MonitorService.Check");
  EXPECT_EQ(MetricIn(FetchMetrics(server.Logged("serving", "metrics_address")), "foureyes_schemas"),
            1);

  EXPECT_EQ(server.Stop(SIGTERM), 0);
  EXPECT_EQ(server.Logged("stopped", "level"), "info");
}

TEST(Program, ARepeatedSignalDoesNotBreakTheDrain) {
  ServerProcess server({});
  server.Logged("serving", "address");
  server.Signal(SIGTERM);
  server.Logged("draining", "signal");
  EXPECT_EQ(server.Stop(SIGTERM), 0);
}

TEST(Program, ASecondServerOnEitherPortFails) {
  const ServerProcess first({});
  for (const auto& [flag, key] :
       {std::pair("--listen", "address"), std::pair("--metrics-listen", "metrics_address")}) {
    const std::string taken = first.Logged("serving", key);
    ServerProcess second({flag, taken});
    EXPECT_EQ(second.ExitCode(), 1);
    EXPECT_THAT(second.Logged("cannot start", "error"), HasSubstr(taken));
  }
}

TEST(Program, AFaultySchemaFileStopsIt) {
  const ScratchFolder schemas;
  schemas.Write("faulty.yaml", kMistyped);
  ServerProcess server({"--schemas", schemas.path()});
  EXPECT_EQ(server.ExitCode(), 2);
  EXPECT_THAT(server.Logged("cannot start", "error"), HasSubstr("faulty.yaml:4"));
}

TEST(Program, RefusesABadFlagOrVariable) {
  struct Case {
    std::string flag;
    std::string variable;
    std::string value;
  };
  for (const auto& [flag, variable, value] :
       std::vector<Case>{{"--check-budget", "FOUREYES_CHECK_BUDGET", "5"},
                         {"--analysis-budget", "FOUREYES_ANALYSIS_BUDGET", "-1s"},
                         {"--solve-memory", "FOUREYES_SOLVE_MEMORY", "256"},
                         {"--solver-threads", "FOUREYES_SOLVER_THREADS", "0"},
                         {"--log-level", "FOUREYES_LOG_LEVEL", "loud"}}) {
    ServerProcess by_flag({flag, value});
    ServerProcess by_variable({}, {absl::StrCat(variable, "=", value)});
    for (ServerProcess* server : {&by_flag, &by_variable}) {
      EXPECT_EQ(server->ExitCode(), 2) << flag;
      EXPECT_THAT(server->Output(), HasSubstr(flag));
    }
  }
}

TEST(Program, HelpShowsAnExample) {
  ServerProcess server({"--help"});
  EXPECT_EQ(server.ExitCode(), 0);
  EXPECT_THAT(server.Output(), HasSubstr("foureyes-server --schemas"));
}

}  // namespace
}  // namespace foureyes::server
