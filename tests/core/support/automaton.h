#pragma once

#include <set>
#include <string>
#include <utility>
#include <vector>

#include "foureyes/v1/schema.pb.h"

namespace foureyes::testing {

// A step, and which of its `times` executions in a round.
using Turn = std::pair<std::string, int>;

// The runs of a tiny schema as an explicit automaton, by the textbook constructions. It shares no
// code with core/flow.
struct Automaton {
  using States = std::set<int>;
  struct Edge {
    // An empty step is a silent move.
    Turn turn;
    int target = 0;
  };

  explicit Automaton(const v1::Schema& schema);
  Automaton() = default;

  States Start() const { return Closure({0}); }
  States After(const States& states, const std::string& step) const;
  States Closure(States states) const;
  static bool MayEnd(const States& states) { return states.contains(1); }

  // State 0 is the start, and state 1 the end.
  std::vector<std::vector<Edge>> edges{2};
  // For a flow that is a graph: whether its tokens can meet, and whether they can fail to end.
  bool unsafe = false;
  bool stuck = false;
};

}  // namespace foureyes::testing
