#include "bench/child_server.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <fstream>
#include <iterator>
#include <stdexcept>
#include <thread>

namespace foureyes::bench {
namespace {

std::string ContentOf(const std::string& path) {
  std::ifstream file(path);
  return {std::istreambuf_iterator<char>(file), {}};
}

}  // namespace

ChildServer::ChildServer(const std::vector<std::string>& flags) : log_(std::tmpfile()) {
  std::vector<std::string> words = {FOUREYES_SERVER, "--listen", "127.0.0.1:0", "--metrics-listen",
                                    "127.0.0.1:0"};
  words.insert(words.end(), flags.begin(), flags.end());
  std::vector<char*> arguments(words.size() + 1);
  for (size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, fileno(log_), STDERR_FILENO);
  const int error =
      posix_spawn(&id_, FOUREYES_SERVER, &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::runtime_error("cannot run " FOUREYES_SERVER);

  const std::string key = R"("address":")";
  std::string log;
  while (waitpid(id_, nullptr, WNOHANG) == 0) {
    log = ContentOf("/proc/self/fd/" + std::to_string(fileno(log_)));
    if (const size_t found = log.find(key); found != std::string::npos) {
      const size_t start = found + key.size();
      options_.address = log.substr(start, log.find('"', start) - start);
      return;
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  throw std::runtime_error("the server did not start: " + log);
}

ChildServer::~ChildServer() {
  kill(id_, SIGKILL);
  waitpid(id_, nullptr, 0);
  std::fclose(log_);
}

double ChildServer::Megabytes(const std::string& field) const {
  const std::string status = ContentOf("/proc/" + std::to_string(id_) + "/status");
  return std::stod(status.substr(status.find(field + ":") + field.size() + 1)) * 1024 / 1e6;
}

}  // namespace foureyes::bench
