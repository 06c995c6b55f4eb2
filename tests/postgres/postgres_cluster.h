#pragma once

#include <sys/types.h>

#include <string>

namespace foureyes::server {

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

  std::string folder_;
  int port_ = 0;
  pid_t id_ = 0;
  int stores_ = 0;
};

}  // namespace foureyes::server
