#include "server/rpc/batch.h"

#include <numeric>
#include <utility>
#include <vector>

namespace foureyes::rpc {
namespace {

// The first round only sorts the easy items from the hard ones, so it keeps most of the time.
constexpr double kFirstRoundPart = 0.125;

}  // namespace

void ShareFairly(int count, Budget& budget, absl::FunctionRef<void(int item, Budget&)> attempt) {
  std::vector<int> open(count);
  std::iota(open.begin(), open.end(), 0);
  for (bool first = true; !open.empty(); first = false) {
    std::vector<int> unfinished;
    for (size_t i = 0; i < open.size() && (first || !budget.exhausted()); ++i) {
      // Later rounds pass the time that an item leaves on to those after it.
      Budget share = budget.Share(first ? kFirstRoundPart / count
                                        : 1.0 / static_cast<double>(open.size() - i));
      attempt(open[i], share);
      if (share.exhausted()) unfinished.push_back(open[i]);
      share.Poll();  // Reports its effort.
    }
    if (budget.exhausted() || (!first && unfinished.size() == open.size())) return;
    open = std::move(unfinished);
  }
}

}  // namespace foureyes::rpc
