// A bounded mixed load on a server of its own. See bench/soak.
#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdio>
#include <exception>
#include <future>
#include <optional>
#include <string>
#include <thread>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/synchronization/mutex.h"
#include "bench/child_server.h"
#include "bench/soak_mix.h"
#include "tests/support/postgres_cluster.h"

namespace foureyes::bench {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;

constexpr int kSamples = 20;
// Caches fill during the first half. From its end to the end of the run, memory may grow this much.
constexpr double kMostGrowth = 0.05;

struct Soak {
  bool on_postgres = false;
  int seconds = 600;
  int calls_a_second = 500;
  Clock::time_point start;
  std::atomic<bool> failed = false;
};

// Returns the rounds that it ran. One that falls behind runs fewer.
int64_t Keep(const Activity& activity, Soak& soak) {
  const Seconds pause(activity.calls_a_round / (activity.share * soak.calls_a_second));
  const auto end = soak.start + Seconds(soak.seconds);
  int64_t round = 0;
  for (; !soak.failed && soak.start + round * pause < end && Clock::now() < end; ++round) {
    std::this_thread::sleep_until(soak.start + round * pause);
    if (const absl::Status status = activity.run(round); !status.ok()) {
      std::fprintf(stderr, "%s: %s\n", activity.name.c_str(), status.ToString().c_str());
      soak.failed = true;
    }
  }
  return round;
}

bool MemoryStaysFlat(const ChildServer& server, const Soak& soak) {
  std::puts("seconds  resident MB");
  std::vector<double> samples;
  for (int i = 1; i <= kSamples; ++i) {
    const Seconds time(1.0 * soak.seconds * i / kSamples);
    std::this_thread::sleep_until(soak.start + time);
    if (soak.failed) return false;
    samples.push_back(server.Megabytes("VmRSS"));
    std::printf("%7.0f  %11.1f\n", time.count(), samples.back());
    std::fflush(stdout);
  }
  // The least of a few, since a sample can fall in the middle of a registration.
  const auto middle = samples.begin() + kSamples / 2;
  const double growth =
      *std::min_element(samples.end() - 3, samples.end()) / *std::min_element(middle - 3, middle) -
      1;
  std::printf("growth in the second half: %.1f%% (at most %.0f%%)\n", 100 * growth,
              100 * kMostGrowth);
  return growth <= kMostGrowth;
}

bool Run(Soak& soak) {
  const ScratchFolder folder;
  std::optional<PostgresCluster> cluster;
  const std::string store =
      soak.on_postgres ? cluster.emplace().NewStore() : "sqlite:" + folder.path() + "/db";
  const ChildServer server({"--store", store, "--retention", "10s", "--cached-versions", "8",
                            "--check-budget", "20s", "--decision-log", "/dev/null"});
  const std::vector<Activity> mix = MakeMix(client::Client::Create(server.options()).value());
  soak.start = Clock::now();
  std::vector<std::future<int64_t>> rounds;
  rounds.reserve(mix.size());
  for (const Activity& activity : mix) {
    rounds.push_back(std::async(std::launch::async, Keep, std::cref(activity), std::ref(soak)));
  }
  const bool flat = MemoryStaysFlat(server, soak);
  for (size_t i = 0; i < mix.size(); ++i) {
    std::printf("%s: %s\n", mix[i].name.c_str(), std::to_string(rounds[i].get()).c_str());
  }
  return flat && !soak.failed;
}

bool ReadNumber(const char* text, int most, int& number) {
  return absl::SimpleAtoi(text, &number) && number >= 1 && number <= most;
}

}  // namespace
}  // namespace foureyes::bench

int main(int argc, char** argv) {
  namespace bench = foureyes::bench;
  absl::SetMutexDeadlockDetectionMode(absl::OnDeadlockCycle::kIgnore);
  bench::Soak soak;
  const std::string store = argc > 1 ? argv[1] : "sqlite";
  soak.on_postgres = store == "postgres";
  if (argc > 4 || (store != "sqlite" && !soak.on_postgres) ||
      (argc > 2 && !bench::ReadNumber(argv[2], 86'400, soak.seconds)) ||
      (argc > 3 && !bench::ReadNumber(argv[3], 100'000, soak.calls_a_second))) {
    std::fputs(
        "usage: soak [sqlite|postgres [SECONDS, up to 86400 [CALLS_A_SECOND, up to 100000]]]\n",
        stderr);
    return 2;
  }
  bool passed = false;
  try {
    passed = bench::Run(soak);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
  }
  std::puts(passed ? "passed" : "FAILED");
  return passed ? 0 : 1;
}
