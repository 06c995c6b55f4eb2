#pragma once

#include <arpa/inet.h>
#include <google/protobuf/struct.pb.h>
#include <google/protobuf/util/json_util.h>
#include <sys/socket.h>
#include <unistd.h>

#include <csignal>
#include <cstdlib>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_split.h"
#include "server/address.h"
#include "tests/server/samples.h"
#include "tests/server/test_server.h"
#include "tests/support/child_process.h"

namespace foureyes::server {

// The built server as a process, on free ports unless the flags say otherwise.
class ServerProcess : public ChildProcess {
 public:
  explicit ServerProcess(std::vector<std::string> flags, std::vector<std::string> variables = {})
      : ChildProcess(CommandWith(std::move(flags)), WithDefaults(std::move(variables))) {}

  // A report would otherwise go down with a process that is killed.
  ~ServerProcess() { EXPECT_THAT(Output(), ::testing::Not(::testing::HasSubstr("Sanitizer"))); }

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
    Eventually([this] { return HasEnded(); });
    return exit_code();
  }

  std::optional<int> Stop(int signal) {
    Signal(signal);
    return ExitCode();
  }

 private:
  static std::vector<std::string> CommandWith(std::vector<std::string> flags) {
    flags.insert(flags.begin(), FOUREYES_SERVER);
    return flags;
  }

  static std::vector<std::string> WithDefaults(std::vector<std::string> variables) {
    variables.insert(variables.end(),
                     {"FOUREYES_LISTEN=127.0.0.1:0", "FOUREYES_METRICS_LISTEN=127.0.0.1:0",
                      "FOUREYES_STORE=memory"});
    if (const char* options = std::getenv("TSAN_OPTIONS")) {
      variables.push_back(std::string("TSAN_OPTIONS=") + options);
    }
    return variables;
  }
};

inline std::string FetchMetrics(const std::string& address) {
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

}  // namespace foureyes::server
