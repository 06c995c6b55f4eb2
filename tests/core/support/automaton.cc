#include "tests/core/support/automaton.h"

#include <algorithm>
#include <map>

#include "tests/core/support/token_game.h"

namespace foureyes::testing {
namespace {

int AddState(Automaton& automaton) {
  automaton.edges.emplace_back();
  return static_cast<int>(automaton.edges.size()) - 1;
}

void Link(Automaton& automaton, int from, int to, const Turn& turn = {}) {
  automaton.edges[from].push_back({turn, to});
}

// Puts a copy of `part` between two states.
void Embed(Automaton& whole, const Automaton& part, int from, int to) {
  const int offset = static_cast<int>(whole.edges.size());
  for (std::vector<Automaton::Edge> edges : part.edges) {
    for (Automaton::Edge& edge : edges) edge.target += offset;
    whole.edges.push_back(std::move(edges));
  }
  Link(whole, from, offset);
  Link(whole, offset + 1, to);
}

// The part of a state space that can be reached. `moves` gives a state's (turn, next state) pairs.
template <typename State, typename Moves>
Automaton Explore(const State& start, const State& end, Moves moves) {
  Automaton automaton;
  std::map<State, int> numbers = {{start, 0}, {end, 1}};
  std::vector<State> open = {start, end};
  while (!open.empty()) {
    const State state = open.back();
    open.pop_back();
    for (const auto& [turn, next] : moves(state)) {
      if (!numbers.contains(next)) {
        numbers[next] = AddState(automaton);
        open.push_back(next);
      }
      Link(automaton, numbers[state], numbers[next], turn);
    }
  }
  return automaton;
}

Automaton Interleave(const Automaton& a, const Automaton& b) {
  using Pair = std::pair<int, int>;
  return Explore(Pair(0, 0), Pair(1, 1), [&](Pair state) {
    std::vector<std::pair<Turn, Pair>> moves;
    for (const auto& edge : a.edges[state.first]) {
      moves.emplace_back(edge.turn, Pair(edge.target, state.second));
    }
    for (const auto& edge : b.edges[state.second]) {
      moves.emplace_back(edge.turn, Pair(state.first, edge.target));
    }
    return moves;
  });
}

Automaton Combine(v1::Flow::FormCase form, const Automaton& a, const Automaton& b) {
  if (form == v1::Flow::kParallel) return Interleave(a, b);
  Automaton both;
  if (form == v1::Flow::kSequence) {
    const int middle = AddState(both);
    Embed(both, a, 0, middle);
    Embed(both, b, middle, 1);
    return both;
  }
  Embed(both, a, 0, 1);
  Embed(both, b, 0, 1);
  if (form == v1::Flow::kInclusive) Embed(both, Interleave(a, b), 0, 1);
  return both;
}

using Counts = std::map<std::string, int>;

Automaton OfFlow(const v1::Flow& flow, const Counts& times) {
  Automaton whole;
  if (flow.has_step()) {
    int state = 0;
    for (int turn = 0; turn < times.at(flow.step()); ++turn) {
      const int next = AddState(whole);
      Link(whole, std::exchange(state, next), next, {flow.step(), turn});
    }
    Link(whole, state, 1);
  } else if (flow.has_optional()) {
    Embed(whole, OfFlow(flow.optional(), times), 0, 1);
    Link(whole, 0, 1);
  } else if (flow.has_loop()) {
    const int before = AddState(whole);
    const int after = AddState(whole);
    Link(whole, 0, before);
    Embed(whole, OfFlow(flow.loop().body(), times), before, after);
    Link(whole, after, 1);
    if (flow.loop().has_redo()) {
      Embed(whole, OfFlow(flow.loop().redo(), times), after, before);
    } else {
      Link(whole, after, before);
    }
  } else if (flow.has_graph()) {
    std::vector<Automaton> bodies;
    for (const v1::GraphNode& node : flow.graph().nodes()) {
      bodies.push_back(OfFlow(node.body(), times));
    }
    PlayedGraph played = PlayTokens(flow.graph(), bodies);
    whole = std::move(played.automaton);
    whole.unsafe = played.outcome == PlayedGraph::Outcome::kUnsafe;
    whole.stuck = played.outcome == PlayedGraph::Outcome::kStuck;
  } else if (flow.form_case() == v1::Flow::FORM_NOT_SET) {
    Link(whole, 0, 1);
  } else {
    v1::FlowList list;
    for (const auto* parts :
         {&flow.sequence(), &flow.parallel(), &flow.exclusive(), &flow.inclusive()}) {
      list.MergeFrom(*parts);
    }
    whole = OfFlow(list.parts(0), times);
    for (int i = 1; i < list.parts_size(); ++i) {
      whole = Combine(flow.form_case(), whole, OfFlow(list.parts(i), times));
    }
  }
  return whole;
}

Automaton OfPartialOrder(const v1::Schema& schema, const Counts& times) {
  Counts none = times;
  for (auto& [step, count] : none) count = 0;
  return Explore(none, times, [&](const Counts& done) {
    const auto is_done = [&](const std::string& step) { return done.at(step) == times.at(step); };
    std::vector<std::pair<Turn, Counts>> moves;
    for (const v1::Step& step : schema.steps()) {
      if (is_done(step.id()) || !std::ranges::all_of(step.after(), is_done)) continue;
      ++moves.emplace_back(Turn(step.id(), done.at(step.id())), done).second[step.id()];
    }
    return moves;
  });
}

}  // namespace

Automaton::Automaton(const v1::Schema& schema) {
  Counts times;
  for (const v1::Step& step : schema.steps()) times[step.id()] = std::max<int>(1, step.times());
  *this = schema.has_flow() ? OfFlow(schema.flow(), times) : OfPartialOrder(schema, times);
}

Automaton::States Automaton::After(const States& states, const std::string& step) const {
  States next;
  for (const int state : states) {
    for (const Edge& edge : edges[state]) {
      if (edge.turn.first == step) next.insert(edge.target);
    }
  }
  return Closure(next);
}

Automaton::States Automaton::Closure(States states) const {
  std::vector<int> open(states.begin(), states.end());
  while (!open.empty()) {
    const int state = open.back();
    open.pop_back();
    for (const Edge& edge : edges[state]) {
      if (edge.turn.first.empty() && states.insert(edge.target).second) open.push_back(edge.target);
    }
  }
  return states;
}

}  // namespace foureyes::testing
