#pragma once

#include <sys/types.h>

#include <cstdio>
#include <string>
#include <vector>

#include "client/options.h"

namespace foureyes::bench {

// The built server as a child process, on a free port of loopback. Throws if it does not start.
class ChildServer {
 public:
  explicit ChildServer(const std::vector<std::string>& flags = {"--store", "memory"});
  ChildServer(const ChildServer&) = delete;
  ChildServer& operator=(const ChildServer&) = delete;
  ~ChildServer();

  const client::ClientOptions& options() const { return options_; }

  // A line of /proc/PID/status, such as "VmRSS" or "VmHWM".
  double Megabytes(const std::string& field) const;

 private:
  pid_t id_ = 0;
  FILE* log_;
  client::ClientOptions options_;
};

}  // namespace foureyes::bench
