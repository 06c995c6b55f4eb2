#pragma once

#include <cstdint>
#include <vector>

#include "tests/core/support/automaton.h"

namespace foureyes::testing {

struct PlayedGraph {
  enum class Outcome : uint8_t {
    kSound,
    // Two tokens can meet on an edge or in a node. The automaton then means nothing.
    kUnsafe,
    // Some state cannot finish, or some node never gets a token.
    kStuck,
  };

  Outcome outcome = Outcome::kSound;
  Automaton automaton;
};

// Plays a graph by the book: any token may move at any time, gateways included. `bodies` has an
// automaton for each node. It shares no code with the core.
PlayedGraph PlayTokens(const v1::Graph& graph, const std::vector<Automaton>& bodies);

}  // namespace foureyes::testing
