#include "tests/core/support/token_game.h"

#include <algorithm>
#include <map>

namespace foureyes::testing {
namespace {

class Table {
 public:
  Table(const v1::Graph& graph, const std::vector<Automaton>& bodies)
      : graph_(graph), bodies_(bodies) {
    std::map<std::string, int> nodes;
    for (int i = 0; i < graph.nodes_size(); ++i) nodes[graph.nodes(i).id()] = i;
    arrows_.push_back({-1, nodes.at(graph.start())});
    for (int i = 0; i < graph.nodes_size(); ++i) {
      const v1::GraphNode& node = graph.nodes(i);
      for (const std::string& id : node.next()) arrows_.push_back({i, nodes.at(id)});
      if (!node.on_interrupt().empty()) arrows_.push_back({i, nodes.at(node.on_interrupt()), true});
    }
  }

  PlayedGraph Play() {
    states_ = {{{0}, {}}, {}};
    numbers_ = {{states_[0], 0}, {states_[1], 1}};
    for (at_ = 0; at_ < std::ssize(states_) && result_.outcome == kSound; ++at_) {
      const State state = states_[at_];
      for (int node = 0; node < graph_.nodes_size(); ++node) {
        TryToEnter(state, node);
        if (state.busy.contains(node)) Work(state, node);
      }
    }
    if (result_.outcome == kSound && (std::ssize(entered_) < graph_.nodes_size() || !AllFinish())) {
      result_.outcome = kStuck;
    }
    return result_;
  }

 private:
  using enum PlayedGraph::Outcome;
  struct Arrow {
    int from;
    int to;
    bool interrupt = false;
  };
  struct State {
    std::set<int> tokens;
    // The state of the body of each node that has a token.
    std::map<int, int> busy;
    bool operator<(const State& other) const {
      return std::tie(tokens, busy) < std::tie(other.tokens, other.busy);
    }
  };

  void Go(const State& next, const Turn& turn = {}) {
    const auto [entry, added] = numbers_.try_emplace(next, states_.size());
    if (added) states_.push_back(next);
    result_.automaton.edges.resize(states_.size());
    result_.automaton.edges[at_].push_back({turn, entry->second});
  }

  void Put(State state, const std::vector<int>& arrows) {
    for (const int arrow : arrows) {
      if (!state.tokens.insert(arrow).second) result_.outcome = kUnsafe;
    }
    Go(state);
  }

  // The arrows into `join` that a token in `node` can get to without passing the join.
  std::set<int> ArrowsAhead(int node, int join) const {
    std::set<int> found;
    std::set<int> seen = {node};
    for (std::vector<int> open = {node}; !open.empty();) {
      const int from = open.back();
      open.pop_back();
      for (int i = 0; i < std::ssize(arrows_); ++i) {
        if (arrows_[i].from != from) continue;
        if (arrows_[i].to == join) {
          found.insert(i);
        } else if (seen.insert(arrows_[i].to).second) {
          open.push_back(arrows_[i].to);
        }
      }
    }
    return found;
  }

  bool MustWait(const State& state, int join) const {
    std::set<int> holders;
    for (const auto& [node, progress] : state.busy) holders.insert(node);
    for (const int arrow : state.tokens) {
      if (arrows_[arrow].to != join) holders.insert(arrows_[arrow].to);
    }
    return std::ranges::any_of(holders, [&](int node) {
      const std::set<int> ahead = ArrowsAhead(node, join);
      return !ahead.empty() &&
             std::ranges::none_of(ahead, [&](int arrow) { return state.tokens.contains(arrow); });
    });
  }

  void TryToEnter(const State& state, int node) {
    std::vector<int> filled;
    std::ranges::copy_if(state.tokens, std::back_inserter(filled),
                         [&](int arrow) { return arrows_[arrow].to == node; });
    const v1::Gateway join = graph_.nodes(node).join();
    const bool all = std::ssize(filled) == std::ranges::count(arrows_, node, &Arrow::to);
    if (filled.empty() || (join == v1::GATEWAY_PARALLEL && !all)) return;
    if (join == v1::GATEWAY_INCLUSIVE && !all && MustWait(state, node)) return;
    const bool takes_one = join != v1::GATEWAY_PARALLEL && join != v1::GATEWAY_INCLUSIVE;
    if (state.busy.contains(node) || (takes_one && filled.size() > 1)) result_.outcome = kUnsafe;
    State next = state;
    for (const int arrow : filled) next.tokens.erase(arrow);
    next.busy[node] = 0;
    entered_.insert(node);
    Go(next);
  }

  // Nothing cuts a step short between the turns of one round.
  bool IsMidRound(int node, int progress) const {
    return std::ranges::any_of(bodies_[node].edges[progress],
                               [](const Automaton::Edge& edge) { return edge.turn.second > 0; });
  }

  void Work(const State& state, int node) {
    const v1::GraphNode& spec = graph_.nodes(node);
    State next = state;
    for (const Automaton::Edge& edge : bodies_[node].edges[state.busy.at(node)]) {
      next.busy[node] = edge.target;
      Go(next, edge.turn);
    }
    next.busy.erase(node);
    const bool may_be_cut = !IsMidRound(node, state.busy.at(node));
    std::vector<int> out;
    for (int i = 0; i < std::ssize(arrows_); ++i) {
      if (arrows_[i].from == node && arrows_[i].interrupt && may_be_cut) Put(next, {i});
      if (arrows_[i].from == node && !arrows_[i].interrupt) out.push_back(i);
    }
    if (state.busy.at(node) != 1) return;
    const auto is_mid_round = [&](const auto& task) { return IsMidRound(task.first, task.second); };
    if (spec.terminate() && std::ranges::any_of(next.busy, is_mid_round)) return;
    if (out.empty()) Go(spec.terminate() ? State() : next);
    for (size_t choice = 1; choice < size_t{1} << out.size(); ++choice) {
      std::vector<int> taken;
      for (size_t i = 0; i < out.size(); ++i) {
        if (((choice >> i) & 1U) != 0) taken.push_back(out[i]);
      }
      const size_t wanted = spec.split() == v1::GATEWAY_PARALLEL ? out.size() : 1;
      if (spec.split() == v1::GATEWAY_INCLUSIVE || taken.size() == wanted) Put(next, taken);
    }
  }

  bool AllFinish() const {
    std::set<int> finishing = {1};
    for (size_t known = 0; known != finishing.size();) {
      known = finishing.size();
      for (int state = static_cast<int>(states_.size()) - 1; state >= 0; --state) {
        for (const Automaton::Edge& edge : result_.automaton.edges[state]) {
          if (finishing.contains(edge.target)) finishing.insert(state);
        }
      }
    }
    return finishing.size() == states_.size();
  }

  const v1::Graph& graph_;
  const std::vector<Automaton>& bodies_;
  std::vector<Arrow> arrows_;
  std::vector<State> states_;
  std::map<State, int> numbers_;
  std::set<int> entered_;
  int at_ = 0;
  PlayedGraph result_;
};

}  // namespace

PlayedGraph PlayTokens(const v1::Graph& graph, const std::vector<Automaton>& bodies) {
  return Table(graph, bodies).Play();
}

}  // namespace foureyes::testing
