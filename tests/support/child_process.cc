#include "tests/support/child_process.h"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <stdexcept>

namespace foureyes {
namespace {

std::vector<char*> NullEnded(std::vector<std::string>& words) {
  std::vector<char*> pointers(words.size() + 1);
  for (size_t i = 0; i < words.size(); ++i) pointers[i] = words[i].data();
  return pointers;
}

}  // namespace

ChildProcess::ChildProcess(std::vector<std::string> words, std::vector<std::string> variables) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, log_path_.c_str(), O_WRONLY | O_CREAT,
                                   0600);
  posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);
  const int error =
      posix_spawn(&id_, words.front().c_str(), &actions, nullptr, NullEnded(words).data(),
                  variables.empty() ? environ : NullEnded(variables).data());
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) throw std::runtime_error("cannot run " + words.front());
}

ChildProcess::~ChildProcess() {
  Signal(SIGKILL);
  AwaitEnd();
}

void ChildProcess::Signal(int signal) const {
  if (!status_) kill(id_, signal);
}

bool ChildProcess::HasEnded() {
  Reap(WNOHANG);
  return status_.has_value();
}

void ChildProcess::AwaitEnd() { Reap(0); }

std::optional<int> ChildProcess::exit_code() const {
  if (!status_ || !WIFEXITED(*status_)) return std::nullopt;
  return WEXITSTATUS(*status_);
}

void ChildProcess::Reap(int options) {
  if (int status = 0; !status_ && waitpid(id_, &status, options) == id_) status_ = status;
}

}  // namespace foureyes
