#include "tests/support/postgres_cluster.h"

#include <arpa/inet.h>
#include <sys/socket.h>
#include <unistd.h>

#include <csignal>
#include <stdexcept>
#include <thread>

#include "server/store/sql/postgres.h"

namespace foureyes {
namespace {

int FreePort() {
  sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  socklen_t size = sizeof address;
  const int probe = socket(AF_INET, SOCK_STREAM, 0);
  const bool found = bind(probe, reinterpret_cast<sockaddr*>(&address), size) == 0 &&
                     getsockname(probe, reinterpret_cast<sockaddr*>(&address), &size) == 0;
  close(probe);
  if (!found) throw std::runtime_error("there is no free port");
  return ntohs(address.sin_port);
}

}  // namespace

PostgresCluster::PostgresCluster() : port_(FreePort()) { Start(); }

PostgresCluster::~PostgresCluster() { Stop(); }

std::string PostgresCluster::Url() const {
  return "postgres://foureyes@127.0.0.1:" + std::to_string(port_) + "/postgres";
}

std::string PostgresCluster::NewStore() {
  const std::string schema = "store" + std::to_string(++stores_);
  const auto connection = sql::Postgres(Url()).value().connect().value();
  if (!connection->Run(sql::Statement("CREATE SCHEMA " + schema)).ok()) {
    throw std::runtime_error("cannot create " + schema);
  }
  return Url() + "?options=-csearch_path%3D" + schema;
}

void PostgresCluster::Stop() {
  if (!process_) return;
  process_->Signal(SIGQUIT);
  process_->AwaitEnd();
  process_.reset();
}

void PostgresCluster::Start() {
  if (process_) return;
  ChildProcess& process = process_.emplace(
      std::vector<std::string>{FOUREYES_POSTGRES, folder_.path(), std::to_string(port_)});
  const sql::Driver driver = sql::Postgres(Url()).value();
  while (!process.HasEnded()) {
    if (driver.connect().ok()) return;
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
  throw std::runtime_error("PostgreSQL did not start: " + process.Output());
}

}  // namespace foureyes
