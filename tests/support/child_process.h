#pragma once

#include <sys/types.h>

#include <optional>
#include <string>
#include <vector>

#include "tests/support/files.h"

namespace foureyes {

// A program whose output is kept. It is killed if it outlives this object. Not thread-safe.
class ChildProcess {
 public:
  // The first word is the program's path. Without `variables` it inherits this process's. Throws if
  // it cannot be run.
  explicit ChildProcess(std::vector<std::string> words, std::vector<std::string> variables = {});
  ChildProcess(const ChildProcess&) = delete;
  ChildProcess& operator=(const ChildProcess&) = delete;
  ~ChildProcess();

  pid_t id() const { return id_; }

  // Standard output and standard error so far.
  std::string Output() const { return ReadFile(log_path_); }

  // Does nothing once it has ended.
  void Signal(int signal) const;

  bool HasEnded();
  void AwaitEnd();

  // Nothing while it runs, or if a signal ended it.
  std::optional<int> exit_code() const;

 private:
  void Reap(int options);

  ScratchFolder folder_;
  std::string log_path_ = folder_.path() + "/log";
  pid_t id_ = 0;
  // As waitpid gives it.
  std::optional<int> status_;
};

}  // namespace foureyes
