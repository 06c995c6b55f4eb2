#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "client/client.h"

namespace foureyes::bench {

// One kind of traffic. Each is run by a thread of its own.
struct Activity {
  std::string name;
  // Its part of all calls.
  double share;
  int calls_a_round;
  // Fails if a call does, or if an answer is not the one that it must be.
  std::function<absl::Status(int64_t round)> run;
};

// Registers what the mix needs, and works out the answers. Throws if that fails.
std::vector<Activity> MakeMix(const client::Client& client);

}  // namespace foureyes::bench
