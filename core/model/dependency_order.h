#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace foureyes::compiler {

struct DependencyOrder {
  // Each node after all that it needs, and otherwise as numbered. Incomplete if there is a cycle.
  std::vector<int> order;
  // Empty, or nodes that each need the next, and the last the first.
  std::vector<int> cycle;
};

// Depth-first search in linear time. It has a stack of its own, since chains can be long.
DependencyOrder OrderByDependency(std::span<const std::vector<int>> needs);

// `"a" -> "b" -> "a"`, with the middle of a long cycle left out.
std::string DescribeCycle(std::span<const int> cycle,
                          const std::function<std::string_view(int)>& name_of);

}  // namespace foureyes::compiler
