#include "core/model/dependency_order.h"

#include <algorithm>
#include <cstdint>

#include "core/base/text.h"

namespace foureyes::compiler {

DependencyOrder OrderByDependency(std::span<const std::vector<int>> needs) {
  enum class State : uint8_t { kNew, kOnPath, kOrdered };
  std::vector<State> states(needs.size(), State::kNew);
  std::vector<size_t> needs_seen(needs.size());
  std::vector<int> path;
  DependencyOrder result;
  for (int root = 0; root < std::ssize(needs); ++root) {
    if (states[root] == State::kNew) path.push_back(root);
    while (!path.empty()) {
      const int node = path.back();
      states[node] = State::kOnPath;
      if (needs_seen[node] == needs[node].size()) {
        states[node] = State::kOrdered;
        result.order.push_back(node);
        path.pop_back();
        continue;
      }
      const int needed = needs[node][needs_seen[node]++];
      if (states[needed] == State::kOnPath) {
        result.cycle.assign(std::ranges::find(path, needed), path.end());
        return result;
      }
      if (states[needed] == State::kNew) path.push_back(needed);
    }
  }
  return result;
}

std::string DescribeCycle(std::span<const int> cycle,
                          const std::function<std::string_view(int)>& name_of) {
  constexpr size_t kMostShown = 8;
  std::string text;
  for (const int node : cycle.first(std::min(cycle.size(), kMostShown))) {
    text += Quoted(name_of(node)) + " -> ";
  }
  if (cycle.size() > kMostShown) text += "... -> ";
  return text + Quoted(name_of(cycle.front()));
}

}  // namespace foureyes::compiler
