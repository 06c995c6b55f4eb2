#pragma once

#include <optional>
#include <string>

#include "tests/support/child_process.h"
#include "tests/support/files.h"

namespace foureyes {

// A real PostgreSQL on a free port of loopback, in a temporary folder, by scripts/postgres. It ends
// with the thread that started it. Throws if it does not start. Not thread-safe.
class PostgresCluster {
 public:
  PostgresCluster();
  PostgresCluster(const PostgresCluster&) = delete;
  PostgresCluster& operator=(const PostgresCluster&) = delete;
  ~PostgresCluster();

  // The URL of a new, empty place for tables.
  std::string NewStore();

  // Stops it without a checkpoint, as a crash would.
  void Stop();
  // Returns once it takes connections again. Does nothing if it is running.
  void Start();

 private:
  std::string Url() const;

  ScratchFolder folder_;
  int port_ = 0;
  std::optional<ChildProcess> process_;
  int stores_ = 0;
};

}  // namespace foureyes
