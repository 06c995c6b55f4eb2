#include "tests/postgres/postgres_cluster.h"

#include <arpa/inet.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <stdexcept>
#include <thread>

#include "server/store/sql/postgres.h"

namespace foureyes::server {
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

PostgresCluster::PostgresCluster()
    : folder_(std::filesystem::temp_directory_path() / "foureyes-postgres-XXXXXX"),
      port_(FreePort()) {
  if (mkdtemp(folder_.data()) == nullptr) throw std::runtime_error("cannot make " + folder_);
  Start();
}

PostgresCluster::~PostgresCluster() {
  Stop();
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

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
  if (id_ == 0) return;
  kill(id_, SIGQUIT);
  waitpid(id_, nullptr, 0);
  id_ = 0;
}

void PostgresCluster::Start() {
  if (id_ != 0) return;
  const std::string log = folder_ + "/log";
  std::string script = FOUREYES_POSTGRES;
  std::string port = std::to_string(port_);
  char* const arguments[] = {script.data(), folder_.data(), port.data(), nullptr};
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, 2, log.c_str(), O_WRONLY | O_CREAT | O_APPEND, 0600);
  posix_spawn_file_actions_adddup2(&actions, 2, 1);
  const int error = posix_spawn(&id_, script.c_str(), &actions, nullptr, arguments, environ);
  posix_spawn_file_actions_destroy(&actions);

  const sql::Driver driver = sql::Postgres(Url()).value();
  while (error == 0 && waitpid(id_, nullptr, WNOHANG) == 0) {
    if (driver.connect().ok()) return;
    std::this_thread::sleep_for(std::chrono::milliseconds(50));
  }
  id_ = 0;
  std::ifstream file(log);
  throw std::runtime_error("PostgreSQL did not start: " +
                           std::string(std::istreambuf_iterator<char>(file), {}));
}

}  // namespace foureyes::server
