// What calls cost through a real server on loopback, with the client on the same machine.

#include <array>
#include <atomic>
#include <stdexcept>
#include <thread>

#include "absl/strings/str_cat.h"
#include "absl/synchronization/mutex.h"
#include "bench/child_server.h"
#include "bench/figure.h"
#include "bench/schemas.h"
#include "client/client.h"
#include "client/load/driver.h"

namespace foureyes::bench {
namespace {

using load::Method;
using load::Tally;

void Register(const ChildServer& server, const std::string& name, const std::string& document) {
  v1::RegisterSchemaRequest request;
  request.mutable_document()->set_content(document);
  request.set_name(name);
  request.set_allow_unsatisfiable(true);
  client::Client::Create(server.options())->RegisterSchema(request).value();
}

std::vector<Tally> Load(const ChildServer& server, const load::Workload& workload,
                        const std::vector<Method>& methods, const load::LoadOptions& options) {
  std::vector<Tally> tallies = Drive(server.options(), workload, methods, options).value();
  for (const Tally& tally : tallies) {
    if (tally.wrong > 0) throw std::runtime_error("a wrong answer");
    if (tally.errors > 0) throw std::runtime_error(tally.first_error.ToString());
  }
  return tallies;
}

void MeasureCalls(const ChildServer& server, const load::Workload& workload) {
  const auto tallies = Load(server, workload, {Method::kPing, Method::kCheck, Method::kBatchCheck},
                            {.time = std::chrono::seconds(5)});
  const Tally& ping = tallies[0];
  const Tally& check = tallies[1];
  PrintFigure("empty calls, 32 in flight", ping.CallsPerSecond(), "/s");
  PrintFigure("checks, 32 in flight", check.CallsPerSecond(), "/s");
  PrintFigure("p99 of those checks", check.Percentile(0.99) * 1e6, "us");
  PrintFigure("throughput of checks / of empty calls",
              check.CallsPerSecond() / ping.CallsPerSecond(), "x", "at least 0.8");
  PrintFigure("p99 of checks / of empty calls", check.Percentile(0.99) / ping.Percentile(0.99), "x",
              "at most 1.5");
  PrintFigure("decisions in batches of 100", tallies[2].DecisionsPerSecond(), "/s");
  PrintFigure("decisions in batches / in single calls",
              tallies[2].DecisionsPerSecond() / check.DecisionsPerSecond(), "x", "at least 5");

  const auto alone = Load(server, workload, {Method::kPing, Method::kCheck}, {.in_flight = 1});
  PrintFigure("median of empty calls, one at a time", alone[0].Percentile(0.5) * 1e6, "us");
  PrintFigure("median of checks, one at a time", alone[1].Percentile(0.5) * 1e6, "us");
}

void MeasureBesideHardChecks(const ChildServer& server, const load::Workload& workload) {
  const std::string document = HardSchema(1);
  Register(server, "hard", document);
  const v1::Step step = Parse(document).steps(0);
  load::Workload hard;
  for (const std::string& user : step.users()) {
    v1::CheckRequest& request = hard.requests.emplace_back();
    request.set_schema("hard");
    request.set_step(step.id());
    request.set_user(user);
    hard.decisions.push_back(v1::DECISION_UNKNOWN);
  }

  const Tally quiet = Load(server, workload, {Method::kCheck}, {}).front();
  Tally hard_checks;
  Tally busy;
  {
    // Twice as many as there are solver threads, so that none is ever idle.
    const int in_flight = 2 * static_cast<int>(std::thread::hardware_concurrency());
    const std::jthread background([&] {
      hard_checks = Load(server, hard, {Method::kCheck},
                         {.time = std::chrono::seconds(5), .in_flight = in_flight})
                        .front();
    });
    std::this_thread::sleep_for(std::chrono::milliseconds(500));
    busy = Load(server, workload, {Method::kCheck}, {}).front();
  }
  PrintFigure("median of the hard checks", hard_checks.Percentile(0.5) * 1e3, "ms");
  PrintFigure("p99 of checks beside hard checks / without them",
              busy.Percentile(0.99) / quiet.Percentile(0.99), "x", "at most 5");
}

void MeasureRegistration() {
  for (const int users : {1000, 10'000, 100'000}) {
    const std::string document = EverydaySchema(users, 50);
    const ChildServer server;
    const double idle = server.Megabytes("VmRSS");
    const auto start = Budget::Clock::now();
    Register(server, "large", document);
    const std::chrono::duration<double, std::milli> time = Budget::Clock::now() - start;
    const std::string size = absl::StrCat("50 steps and ", users, " users: ");
    PrintFigure(size + "time to register", time.count(), "ms");
    PrintFigure(size + "memory that the server keeps for it", server.Megabytes("VmRSS") - idle,
                "MB");
    PrintFigure(size + "the whole server's peak", server.Megabytes("VmHWM"), "MB", "at most 100");
  }
}

}  // namespace
}  // namespace foureyes::bench

int main() {
  namespace bench = foureyes::bench;
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  const std::string everyday = bench::EverydaySchema(10'000);
  foureyes::v1::CheckRequest blank;
  blank.set_schema("everyday");
  foureyes::Budget budget;
  const auto workload =
      foureyes::load::MakeWorkload(bench::Prepare(everyday)->monitor(), blank, 20'000, 1, budget);
  {
    const bench::ChildServer server;
    bench::Register(server, "everyday", everyday);
    bench::MeasureCalls(server, workload.value());
    bench::MeasureBesideHardChecks(server, workload.value());
  }
  bench::MeasureRegistration();
}
