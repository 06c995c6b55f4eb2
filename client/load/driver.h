#pragma once

#include <chrono>
#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "client/load/workload.h"
#include "client/options.h"

namespace foureyes::load {

enum class Method : uint8_t { kPing, kCheck, kBatchCheck };

// A load ends at whichever of `time` and `calls` comes first.
struct LoadOptions {
  std::chrono::milliseconds time = std::chrono::seconds(3);
  int64_t calls = 1'000'000;
  int in_flight = 32;
  int batch_size = 100;
};

// What the calls of one method came to.
struct Tally {
  // The latency, in seconds, that this share of the calls stayed within.
  double Percentile(double share) const;
  double CallsPerSecond() const { return static_cast<double>(latencies.size()) / seconds; }
  double DecisionsPerSecond() const {
    return static_cast<double>(allows + denies + unknowns) / seconds;
  }

  double seconds = 0;
  std::vector<float> latencies;
  int64_t allows = 0;
  int64_t denies = 0;
  int64_t unknowns = 0;
  // Allows and denies that the workload contradicts.
  int64_t wrong = 0;
  int64_t errors = 0;
  absl::Status first_error;
};

// Keeps `in_flight` calls open on one connection, from the calling thread. The methods take turns
// in short slices, so that a noisy machine slows them alike; each gets the whole of `options`.
// Returns one tally for each. Fails only if the options cannot work.
absl::StatusOr<std::vector<Tally>> Drive(const client::ClientOptions& server,
                                         const Workload& workload, std::span<const Method> methods,
                                         const LoadOptions& options);

}  // namespace foureyes::load
