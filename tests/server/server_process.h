#pragma once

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

#include "absl/strings/str_split.h"
#include "server/address.h"
#include "tests/server/samples.h"
#include "tests/server/test_server.h"

namespace foureyes::server {

inline std::vector<char*> NullEnded(std::vector<std::string>& words) {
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
    if (const char* options = std::getenv("TSAN_OPTIONS")) {
      variables.push_back(std::string("TSAN_OPTIONS=") + options);
    }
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

  pid_t id() const { return id_; }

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
