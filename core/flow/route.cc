#include "core/flow/route.h"

#include <algorithm>
#include <tuple>

#include "absl/container/flat_hash_set.h"
#include "core/flow/node.h"

namespace foureyes::flow {
namespace {

// How far a partial run has come.
struct Stage {
  TermKey rest;
  // The taken slots that have not come yet.
  SlotSet missing;
  // Indexes into Route::before.
  Bitset unmet;
  // For each slot of Route::repeated, ascending, the rounds that it still needs.
  std::vector<int> owed;

  bool operator==(const Stage&) const = default;
  template <typename State>
  friend State AbslHashValue(State state, const Stage& stage) {
    return State::combine(std::move(state), stage.rest, stage.missing, stage.unmet, stage.owed);
  }
};

class RunSearch {
 public:
  RunSearch(const SlotSet& tangled, const Route& route) : tangled_(tangled), route_(route) {}

  std::optional<Run> From(const Term& term, Budget& budget) {
    Stage start{{term},
                route_.taken,
                Bitset::UpTo(static_cast<int>(route_.before.size())),
                std::vector<int>(route_.repeated.Count(), route_.rounds)};
    if (!IsViable(start)) return std::nullopt;
    Enter(std::move(start));
    while (!frames_.empty()) {
      Frame& frame = frames_.back();
      if (IsGoal(frame.stage)) return run_;
      if (frame.untried.empty()) {
        frames_.pop_back();
        if (!run_.empty()) run_.pop_back();
        continue;
      }
      const SlotId slot = frame.untried.back();
      frame.untried.pop_back();
      if (!budget.Spend(frame.stage.rest.term->size()) || !budget.Affords(bytes_)) break;
      std::optional<Stage> next = Advance(frame.stage, slot);
      if (!next) continue;
      if (LosesNothing(frame.stage, slot, *next)) frame.untried.clear();
      if (Enter(*std::move(next))) run_.push_back(slot);
    }
    return std::nullopt;
  }

 private:
  struct Frame {
    Stage stage;
    // The most promising last.
    std::vector<SlotId> untried;
  };

  bool Enter(Stage stage) {
    constexpr size_t kBytesPerStage = 1000;
    if (!visited_.insert(stage).second) return false;
    bytes_ += kBytesPerStage + (stage.rest.term->size() * sizeof(Term));
    std::vector<SlotId> untried;
    for (const SlotId slot : stage.rest.term->first()) untried.push_back(slot);
    std::ranges::sort(untried, {}, [&](SlotId slot) {
      return std::tuple(!tangled_.Contains(slot), stage.missing.Contains(slot), -slot);
    });
    frames_.push_back({std::move(stage), std::move(untried)});
    return true;
  }

  std::optional<Stage> Advance(const Stage& stage, SlotId slot) const {
    for (const auto& [a, b] : route_.not_before) {
      const bool too_late = b == slot && !stage.missing.Contains(a);
      const bool too_early = a == slot && stage.missing.Contains(b);
      if (too_late || too_early) return std::nullopt;
    }
    Stage next = stage;
    next.rest.term = stage.rest.term->After(slot);
    for (const int index : stage.unmet) {
      const auto& [a, b] = route_.before[index];
      if (b == slot && !stage.missing.Contains(a)) next.unmet.Erase(index);
    }
    next.missing.Erase(slot);
    for (size_t i = 0; const SlotId repeated : route_.repeated) {
      if (repeated == slot && next.owed[i] > 0) --next.owed[i];
      ++i;
    }
    if (!IsViable(next)) return std::nullopt;
    return next;
  }

  bool IsViable(const Stage& stage) const {
    const Node& rest = *stage.rest.term;
    if (rest.dead() || !stage.missing.IsSubsetOf(rest.possible())) return false;
    for (const int index : stage.unmet) {
      if (!rest.possible().Contains(route_.before[index].second)) return false;
    }
    for (size_t i = 0; const SlotId repeated : route_.repeated) {
      if (stage.owed[i++] > 0 && !rest.possible().Contains(repeated)) return false;
    }
    return true;
  }

  static bool IsGoal(const Stage& stage) {
    return stage.rest.term->may_end() && stage.missing.Empty() && stage.unmet.Empty() &&
           std::ranges::all_of(stage.owed, [](int rounds) { return rounds == 0; });
  }

  // Whether, if any run goes on from `stage`, one goes on with `slot`.
  bool LosesNothing(const Stage& stage, SlotId slot, const Stage& next) const {
    if (tangled_.Contains(slot)) return false;
    const SlotSet& later = next.rest.term->possible();
    SlotSet lost = stage.rest.term->possible() - later;
    lost.Erase(slot);
    return !lost.Intersects(route_.taken) &&
           std::ranges::none_of(route_.not_before, [&](const SlotPair& pair) {
             return pair.first == slot && later.Contains(pair.second);
           });
  }

  const SlotSet& tangled_;
  const Route& route_;
  absl::flat_hash_set<Stage> visited_;
  size_t bytes_ = 0;
  std::vector<Frame> frames_;
  Run run_;
};

}  // namespace

std::optional<Run> FindRun(const Term& term, const SlotSet& tangled, const Route& route,
                           Budget& budget) {
  return RunSearch(tangled, route).From(term->Without(route.skipped), budget);
}

}  // namespace foureyes::flow
