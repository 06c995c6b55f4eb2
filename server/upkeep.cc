#include "server/upkeep.h"

#include <pthread.h>

#include <algorithm>
#include <map>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/strip.h"
#include "core/base/status_macros.h"
#include "server/store/columns.h"
#include "server/telemetry/log.h"

namespace foureyes::server {
namespace {

constexpr std::chrono::milliseconds kPause(200);
constexpr int kExpiredAtOnce = 64;
// Expiry takes turns with judging, however much there is to remove.
constexpr int kMostExpiryRounds = 16;
// Counting reads every running instance, so it gets one part in this many of the time.
constexpr int kCountingRatio = 100;

constexpr telemetry::MetricName kInstances = {
    "foureyes_instances", "Instances in the store that have neither finished nor been ended."};

std::string StateLabel(v1::InstanceState state) {
  return absl::AsciiStrToLower(absl::StripPrefix(v1::InstanceState_Name(state), "INSTANCE_STATE_"));
}

}  // namespace

Upkeep::Upkeep(rpc::Backend& backend, Config config)
    : backend_(backend), config_(std::move(config)) {
  // Each on its own thread, since a slow one must not delay the first.
  threads_.emplace_back([this] { Repeat("follow-store", &Upkeep::FollowStore); });
  threads_.emplace_back([this] { Repeat("prune", &Upkeep::Prune); });
  threads_.emplace_back([this] { Repeat("tend-instances", &Upkeep::TendInstances); });
}

Upkeep::~Upkeep() {
  const std::scoped_lock lock(mutex_);
  stopping_ = true;
  stopped_.notify_all();
}

void Upkeep::Repeat(const char* name, absl::Status (Upkeep::*chore)()) {
  pthread_setname_np(pthread_self(), name);
  absl::Status last;
  while (!stopping_) {
    const absl::Status status = (this->*chore)();
    if (!status.ok() && status.code() != last.code()) {
      telemetry::Log(telemetry::Level::kWarning, "upkeep failed",
                     {{"chore", name}, {"error", std::string(status.message())}});
    }
    last = status;
    std::unique_lock lock(mutex_);
    stopped_.wait_for(lock, kPause, [this] { return stopping_.load(); });
  }
}

absl::Status Upkeep::FollowStore() { return backend_.registry.Sync(); }

absl::Status Upkeep::Prune() {
  backend_.registry.SettleAll([this] { return stopping_.load(); });
  return absl::OkStatus();
}

absl::Status Upkeep::TendInstances() {
  const auto stopping = [this] { return stopping_.load(); };
  const auto new_budget = [&] {
    return Budget(Clock::now() + config_.rpc.check_budget, stopping, config_.rpc.solve_memory);
  };
  FOUREYES_RETURN_IF_ERROR(CountInstances());
  FOUREYES_RETURN_IF_ERROR(
      backend_.instances.RestateStale({.new_budget = new_budget, .interrupted = stopping}));
  if (!config_.retention) return absl::OkStatus();
  const auto kept = std::chrono::duration_cast<std::chrono::microseconds>(*config_.retention);
  const auto oldest = store::FromMicros(store::ToMicros(store::Now()) - kept.count());
  int expired = kExpiredAtOnce;
  for (int round = 0; round < kMostExpiryRounds && expired == kExpiredAtOnce; ++round) {
    FOUREYES_ASSIGN_OR_RETURN(expired, backend_.store.instances().Expire(oldest, kExpiredAtOnce));
  }
  return absl::OkStatus();
}

absl::Status Upkeep::CountInstances() {
  const Clock::time_point start = Clock::now();
  if (start < next_count_) return absl::OkStatus();
  auto counts = backend_.store.instances().Count();
  next_count_ =
      start + std::clamp<Clock::duration>((Clock::now() - start) * kCountingRatio,
                                          std::chrono::seconds(1), std::chrono::minutes(1));
  if (!counts.ok()) return counts.status();
  const std::scoped_lock lock(mutex_);
  counts_ = *std::move(counts);
  return absl::OkStatus();
}

void Upkeep::Collect(telemetry::Scrape& scrape) const {
  std::map<std::pair<std::string, v1::InstanceState>, int64_t> totals;
  {
    const std::scoped_lock lock(mutex_);
    for (const auto& [schema, state, count] : counts_) totals[{schema, state}] += count;
  }
  for (const registry::VersionPtr& version : backend_.registry.catalog().Latest()) {
    const std::string& schema = version->record.name;
    for (const v1::InstanceState state :
         {v1::INSTANCE_STATE_RUNNING, v1::INSTANCE_STATE_STUCK, v1::INSTANCE_STATE_UNKNOWN}) {
      scrape.AddGauge(kInstances, {{"schema", schema}, {"state", StateLabel(state)}},
                      static_cast<double>(totals[{schema, state}]));
    }
  }
}

}  // namespace foureyes::server
