#pragma once

#include <random>
#include <string>
#include <vector>

#include "foureyes/v1/monitor_service.pb.h"
#include "foureyes/v1/schema.pb.h"
#include "tests/core/support/brute_force.h"

namespace foureyes::testing {

// The same choices for a seed on every platform.
class Dice {
 public:
  explicit Dice(unsigned seed) : engine_(seed) {}

  int Between(int least, int most) {
    return least + static_cast<int>(engine_() % (most - least + 1));
  }
  bool Percent(int chance) { return Between(1, 100) <= chance; }
  std::string One(const std::vector<std::string>& items) { return Some(items, 1, 1).front(); }
  // In random order, without repeats.
  std::vector<std::string> Some(std::vector<std::string> items, int least, int most);

 private:
  std::mt19937 engine_;
};

// What a random schema may have, beyond steps in a partial order and rules on who is who.
struct Forms {
  bool branches = false;
  // With `released_by`.
  bool loops = false;
  // Attributes, named relations and `ordered`.
  bool relations = false;
  bool times = false;
};

// A schema of 3 to 5 steps, s0, s1, ..., and 3 to 6 users, u0, u1, ..., with constraints c1, c2,
// ...
v1::Schema RandomSchema(Dice& dice, const Forms& forms);

// Mostly a plausible request, with no user set; sometimes a stale user or a step out of order.
v1::CheckRequest RandomRequest(Dice& dice, const v1::Schema& schema, const BruteForce& model,
                               v1::Mode mode);

// How many seeds a test tries: `usual`, unless FOUREYES_TEST_ROUNDS says otherwise.
int Rounds(int usual);

}  // namespace foureyes::testing
