#pragma once

#include <algorithm>

namespace foureyes {

template <typename Container>
void SortWithoutRepeats(Container& items) {
  if (!std::is_sorted(items.begin(), items.end())) std::sort(items.begin(), items.end());
  items.erase(std::unique(items.begin(), items.end()), items.end());
}

}  // namespace foureyes
