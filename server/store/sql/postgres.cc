#include "server/store/sql/postgres.h"

#include <endian.h>
#include <libpq-fe.h>
#include <poll.h>

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"

namespace foureyes::sql {
namespace {

using Clock = std::chrono::steady_clock;
using Result = std::unique_ptr<PGresult, decltype(&PQclear)>;

constexpr Oid kByteaType = 17;
constexpr Oid kBigintType = 20;
constexpr int kBinaryFormat = 1;

constexpr Dialect kPostgresDialect = {
    .number = "BIGINT",
    .bytes = "BYTEA",
    // A new version of a row that fits in its page needs no new entries in the indexes.
    .spare_room = "WITH (fillfactor = 70)",
    .begin = "BEGIN ISOLATION LEVEL READ COMMITTED",
    // "foureyes" in ASCII.
    .lock_tables = "SELECT pg_advisory_xact_lock(7381247448472708467)",
    .find_meta_table =
        "SELECT 1 FROM pg_catalog.pg_tables "
        "WHERE tablename = 'foureyes_meta' AND schemaname = ANY (current_schemas(false))",
    .set_up = "",
};

// A replica that hangs in a transaction must not hold up the others for long. Every statement has
// an index, and a plan that was made while the tables were small must stay good.
constexpr char kPostgresSettings[] =
    "SELECT set_config('idle_in_transaction_session_timeout', '5s', false),"
    " set_config('statement_timeout', '10s', false),"
    " set_config('plan_cache_mode', 'force_generic_plan', false),"
    " set_config('enable_seqscan', 'off', false), set_config('jit', 'off', false),"
    " CASE current_setting('synchronous_commit')"
    " WHEN 'off' THEN set_config('synchronous_commit', 'on', false) END";

std::string WithNumberedValues(std::string_view text) {
  std::string numbered;
  int count = 0;
  for (const char c : text) {
    if (c == '?') {
      absl::StrAppend(&numbered, "$", ++count);
    } else {
      numbered += c;
    }
  }
  return numbered;
}

Rows RowsOf(const PGresult* result) {
  Rows rows(PQntuples(result), Row(PQnfields(result)));
  for (int r = 0; r < std::ssize(rows); ++r) {
    for (int c = 0; c < std::ssize(rows[r]); ++c) {
      const std::string_view bytes(PQgetvalue(result, r, c), PQgetlength(result, r, c));
      if (PQftype(result, c) == kByteaType) {
        rows[r][c].bytes = bytes;
        continue;
      }
      uint64_t number = 0;
      for (const char byte : bytes) number = (number << 8U) | static_cast<unsigned char>(byte);
      rows[r][c].number = static_cast<int64_t>(number);
    }
  }
  return rows;
}

// How many of these may share a sync: at least one. The server times out a replica that hangs in a
// transaction only after a sync, so none may be left half sent, and libpq writes every 8 KiB.
size_t CountInOneWrite(std::span<const Statement> statements) {
  constexpr size_t kBytesOfAWrite = 8192;
  constexpr size_t kBytesOfAStatement = 64;
  constexpr size_t kBytesAroundAValue = 6;
  size_t bytes = 0;
  for (size_t count = 0; count < statements.size(); ++count) {
    bytes += kBytesOfAStatement;
    for (const Value& value : statements[count].values()) {
      const auto* text = std::get_if<std::string_view>(&value);
      bytes += kBytesAroundAValue + (text == nullptr ? sizeof(int64_t) : text->size());
    }
    if (bytes >= kBytesOfAWrite) return std::max<size_t>(count, 1);
  }
  return statements.size();
}

// Waits with poll, since libpq's own calls wait for ever for a server that hangs.
class PostgresConnection final : public Connection {
 public:
  static absl::StatusOr<std::unique_ptr<Connection>> Open(const std::string& url) {
    // What the URL says overrides what stands before it.
    const char* const keys[] = {"connect_timeout", "fallback_application_name", "dbname", nullptr};
    const char* const values[] = {"5", "foureyes", url.c_str(), nullptr};
    PGconn* const handle = PQconnectdbParams(keys, values, /*expand_dbname=*/1);
    auto connection = std::make_unique<PostgresConnection>(handle);
    if (PQstatus(handle) != CONNECTION_OK || PQsetnonblocking(handle, 1) != 0) {
      return connection->Lost();
    }
    if (PQenterPipelineMode(handle) == 0) return connection->Lost();
    PQsetNoticeProcessor(handle, [](void*, const char*) {}, nullptr);
    FOUREYES_RETURN_IF_ERROR(connection->Run(Statement(kPostgresSettings)).status());
    return connection;
  }

  explicit PostgresConnection(PGconn* handle) : handle_(handle, &PQfinish) {}

  absl::StatusOr<Rows> Run(const Statement& statement) override {
    FOUREYES_ASSIGN_OR_RETURN(std::vector<Rows> results, RunTogether({&statement, 1}));
    return std::move(results.front());
  }

  absl::StatusOr<std::vector<Rows>> RunTogether(std::span<const Statement> statements) override {
    if (failed_) return StoreFailure(absl::StatusCode::kUnavailable, "the connection failed");
    absl::StatusOr<std::vector<Rows>> results = Execute(statements);
    failed_ = !results.ok();
    return results;
  }

  // After any failure a new connection is the safest, as it may reach a new primary. An idle one
  // has nothing to read but a farewell.
  bool IsUsable() override {
    pollfd socket = {.fd = PQsocket(handle_.get()), .events = POLLIN};
    return !failed_ && poll(&socket, 1, 0) == 0;
  }

 private:
  absl::StatusOr<std::vector<Rows>> Execute(std::span<const Statement> statements) {
    std::vector<std::string> names;
    for (const Statement& statement : statements) {
      FOUREYES_ASSIGN_OR_RETURN(names.emplace_back(), Prepare(statement));
    }
    int syncs = 0;
    for (size_t next = 0; next < statements.size(); ++syncs) {
      for (const size_t end = next + CountInOneWrite(statements.subspan(next)); next < end;
           ++next) {
        FOUREYES_RETURN_IF_ERROR(Send(names[next], statements[next]));
      }
      if (PQpipelineSync(handle_.get()) == 0) return Lost();
    }
    return Receive(syncs);
  }

  absl::Status Send(const std::string& name, const Statement& statement) {
    const int count = static_cast<int>(statement.values().size());
    std::vector<uint64_t> numbers(count);
    std::vector<const char*> data(count);
    std::vector<int> sizes(count, sizeof(uint64_t));
    const std::vector<int> formats(count, kBinaryFormat);
    for (int i = 0; i < count; ++i) {
      if (const auto* bytes = std::get_if<std::string_view>(&statement.values()[i])) {
        data[i] = bytes->empty() ? "" : bytes->data();
        sizes[i] = static_cast<int>(bytes->size());
      } else {
        numbers[i] = htobe64(std::get<int64_t>(statement.values()[i]));
        data[i] = reinterpret_cast<const char*>(&numbers[i]);
      }
    }
    if (PQsendQueryPrepared(handle_.get(), name.c_str(), count, data.data(), sizes.data(),
                            formats.data(), kBinaryFormat) == 0) {
      return Lost();
    }
    return absl::OkStatus();
  }

  // Returns the statement's name.
  absl::StatusOr<std::string> Prepare(const Statement& statement) {
    const auto [entry, added] = names_.try_emplace(statement.text());
    if (!added) return entry->second;
    entry->second = absl::StrCat("s", names_.size());
    std::vector<Oid> types;
    for (const Value& value : statement.values()) {
      types.push_back(std::holds_alternative<int64_t>(value) ? kBigintType : kByteaType);
    }
    if (PQsendPrepare(handle_.get(), entry->second.c_str(),
                      WithNumberedValues(statement.text()).c_str(), static_cast<int>(types.size()),
                      types.data()) == 0 ||
        PQpipelineSync(handle_.get()) == 0) {
      return Lost();
    }
    FOUREYES_RETURN_IF_ERROR(Receive(1).status());
    return entry->second;
  }

  absl::StatusOr<std::vector<Rows>> Receive(int syncs) {
    const Clock::time_point deadline = Clock::now() + kTimeout;
    std::vector<Rows> results;
    while (syncs > 0) {
      FOUREYES_RETURN_IF_ERROR(AwaitResult(deadline));
      const Result result(PQgetResult(handle_.get()), &PQclear);
      // Null follows each statement's result.
      if (result == nullptr && PQstatus(handle_.get()) == CONNECTION_OK) continue;
      const ExecStatusType kind = PQresultStatus(result.get());
      if (kind == PGRES_PIPELINE_SYNC) {
        --syncs;
      } else if (kind == PGRES_COMMAND_OK || kind == PGRES_TUPLES_OK) {
        results.push_back(RowsOf(result.get()));
      } else {
        return Refusal(result.get());
      }
    }
    return results;
  }

  absl::Status AwaitResult(Clock::time_point deadline) {
    while (true) {
      const int unsent = PQflush(handle_.get());
      if (unsent < 0) return Lost();
      if (unsent == 0 && PQisBusy(handle_.get()) == 0) return absl::OkStatus();
      pollfd socket = {.fd = PQsocket(handle_.get()), .events = POLLIN};
      if (unsent > 0) socket.events |= POLLOUT;
      const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - Clock::now());
      if (left.count() <= 0 || poll(&socket, 1, static_cast<int>(left.count())) == 0) {
        return StoreFailure(absl::StatusCode::kUnavailable, "it did not answer in time");
      }
      if (PQconsumeInput(handle_.get()) == 0) return Lost();
    }
  }

  absl::Status Refusal(const PGresult* result) const {
    const char* const state = PQresultErrorField(result, PG_DIAG_SQLSTATE);
    const char* const message = PQresultErrorField(result, PG_DIAG_MESSAGE_PRIMARY);
    if (state == nullptr || message == nullptr) return Lost();
    const std::string_view code = state;
    absl::StatusCode kind = absl::StatusCode::kUnavailable;
    if (code == "53100") kind = absl::StatusCode::kResourceExhausted;
    if (code == "XX001" || code == "XX002") kind = absl::StatusCode::kDataLoss;
    return StoreFailure(kind, message);
  }

  absl::Status Lost() const {
    return StoreFailure(absl::StatusCode::kUnavailable, PQerrorMessage(handle_.get()));
  }

  std::unique_ptr<PGconn, decltype(&PQfinish)> handle_;
  absl::flat_hash_map<std::string, std::string> names_;
  bool failed_ = false;
};

// With a bare "@" or "/" in a password, libpq takes part of it for a host or a port, and names that
// in its errors.
bool HasStrayAtSign(std::string_view url) {
  url.remove_prefix(url.find("//") + 2);
  const size_t at = url.rfind('@');
  return at != std::string_view::npos && url.find_first_of("@/?") != at;
}

}  // namespace

absl::StatusOr<Driver> Postgres(const std::string& url) {
  // libpq's own message would quote the URL.
  const std::unique_ptr<PQconninfoOption, decltype(&PQconninfoFree)> parsed(
      PQconninfoParse(url.c_str(), nullptr), &PQconninfoFree);
  if (parsed == nullptr || HasStrayAtSign(url)) {
    return absl::InvalidArgumentError(
        "the PostgreSQL URL is faulty. Write "
        "postgres://USER:PASSWORD@HOST:PORT/DATABASE?KEY=VALUE, "
        "with libpq's keys, and with %40, %2F, %3F and %25 for @, /, ? and % in any part");
  }
  return Driver{.dialect = kPostgresDialect,
                .connect = [url] { return PostgresConnection::Open(url); }};
}

}  // namespace foureyes::sql
