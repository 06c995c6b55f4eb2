#include "core/monitor/path_search.h"

#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "core/base/status_macros.h"
#include "core/monitor/reduction.h"

namespace foureyes::monitor {
namespace {

using flow::Route;
using flow::SetFamily;
using FoundRoute = absl::StatusOr<std::optional<Route>>;

// Looks for a route all of whose futures are staffable, or all of whose futures are not.
class PathSearch {
 public:
  PathSearch(Staffing& staffing, bool want_staffable, Budget& budget)
      : staffing_(staffing),
        futures_(*staffing.situation().futures),
        want_staffable_(want_staffable),
        budget_(budget) {}

  absl::StatusOr<std::optional<flow::Run>> Run(const SetFamily& sets, const Remainder& remainder) {
    FOUREYES_ASSIGN_OR_RETURN(const std::optional<Route> route, Search(sets, remainder));
    if (!route) return std::nullopt;
    std::optional<flow::Run> run = futures_.Find(*route, budget_);
    if (budget_.exhausted()) return OutOfBudget();
    if (!run) return absl::InternalError("the search chose a path that the flow does not have");
    return run;
  }

 private:
  FoundRoute Search(const SetFamily& sets, Remainder remainder) {
    Reduce(staffing_, sets, remainder, budget_);
    FOUREYES_RETURN_IF_ERROR(Spend(budget_));
    return want_staffable_ ? SearchStaffable(sets, remainder) : SearchUnstaffable(sets, remainder);
  }

  // One part that cannot be staffed spoils a future, so each part is searched alone.
  FoundRoute SearchUnstaffable(const SetFamily& sets, const Remainder& remainder) {
    for (const Component& component : ComponentsOf(staffing_, remainder)) {
      const Remainder part = Restricted(remainder, component);
      const SetFamily own_sets = sets.Project(part.slots, budget_);
      FOUREYES_ASSIGN_OR_RETURN(const bool is_new, Visit(own_sets, part));
      if (!is_new) continue;
      FOUREYES_ASSIGN_OR_RETURN(const bool safe,
                                staffing_.CanMeet(part, Bound::kSufficient, budget_));
      if (safe) continue;
      if (IsDecided(part)) return part.route;
      FOUREYES_ASSIGN_OR_RETURN(std::optional<Route> route, Branch(own_sets, part));
      if (route) return route;
    }
    return std::nullopt;
  }

  // The parts must agree on one future, so those that depend on it are searched together.
  FoundRoute SearchStaffable(const SetFamily& sets, const Remainder& remainder) {
    Component open;
    for (const Component& component : ComponentsOf(staffing_, remainder)) {
      const Remainder part = Restricted(remainder, component);
      FOUREYES_ASSIGN_OR_RETURN(const bool safe,
                                staffing_.CanMeet(part, Bound::kSufficient, budget_));
      if (safe) continue;
      if (IsDecided(part)) return std::nullopt;
      FOUREYES_ASSIGN_OR_RETURN(const bool hopeful,
                                staffing_.CanMeet(part, Bound::kNecessary, budget_));
      if (!hopeful) return std::nullopt;
      open.slots |= component.slots;
      open.rules.insert(open.rules.end(), component.rules.begin(), component.rules.end());
    }
    if (open.slots.Empty()) return remainder.route;
    const Remainder rest = Restricted(remainder, open);
    const SetFamily own_sets = sets.Project(rest.slots, budget_);
    FOUREYES_ASSIGN_OR_RETURN(const bool is_new, Visit(own_sets, rest));
    if (!is_new) return std::nullopt;
    return Branch(own_sets, rest);
  }

  // False if this problem was searched before, in vain: a success would have ended the search.
  absl::StatusOr<bool> Visit(const SetFamily& sets, const Remainder& remainder) {
    std::vector<uint64_t> fingerprint = Fingerprint(remainder);
    // A remainder lives in two frames of the recursion as well as in the table.
    bytes_ += sets.bytes() + (3 * sizeof(uint64_t) * fingerprint.size()) + sizeof(Remainder);
    if (!budget_.Affords(bytes_)) return OutOfBudget();
    // Which orders are possible depends on the route here, not only on what is left.
    if (!staffing_.OrderedPairs(remainder).empty()) return true;
    return visited_.emplace(sets, std::move(fingerprint)).second;
  }

  std::optional<flow::SlotPair> OpenPair(const Remainder& remainder) const {
    for (const flow::SlotPair& pair : staffing_.OrderedPairs(remainder)) {
      if (std::ranges::count(remainder.route.before, pair) == 0 &&
          std::ranges::count(remainder.route.not_before, pair) == 0) {
        return pair;
      }
    }
    return std::nullopt;
  }

  bool IsDecided(const Remainder& remainder) const {
    return remainder.slots == remainder.certain && !OpenPair(remainder);
  }

  // More steps and more orders make staffing harder, so each search tries its likelier side first.
  FoundRoute Branch(const SetFamily& sets, const Remainder& remainder) {
    for (const bool more : {!want_staffable_, want_staffable_}) {
      FOUREYES_ASSIGN_OR_RETURN(std::optional<Route> route,
                                remainder.slots == remainder.certain
                                    ? DecideOrder(sets, remainder, more)
                                    : DecideSlot(sets, remainder, more));
      if (route) return route;
    }
    return std::nullopt;
  }

  FoundRoute DecideSlot(const SetFamily& sets, Remainder remainder, bool taken) {
    const SlotSet open = remainder.slots - remainder.certain;
    SlotId chosen = open.First();
    for (const SlotId slot : open) {
      if (remainder.users[slot].Empty()) chosen = slot;
    }
    (taken ? remainder.route.taken : remainder.route.skipped).Insert(chosen);
    const SetFamily rest =
        taken ? sets.Given({chosen}, {}, budget_) : sets.Given({}, {chosen}, budget_);
    return Search(rest, std::move(remainder));
  }

  FoundRoute DecideOrder(const SetFamily& sets, Remainder remainder, bool before) {
    const std::optional<flow::SlotPair> pair = OpenPair(remainder);
    if (!pair) return absl::InternalError("the search has nothing left to branch on");
    Route& route = remainder.route;
    route.taken |= {pair->first, pair->second};
    (before ? route.before : route.not_before).push_back(*pair);
    const bool exists = futures_.Find(route, budget_).has_value();
    FOUREYES_RETURN_IF_ERROR(Spend(budget_));
    if (!exists) return std::nullopt;
    return Search(sets, std::move(remainder));
  }

  Staffing& staffing_;
  const flow::Futures& futures_;
  bool want_staffable_;
  Budget& budget_;
  absl::flat_hash_set<std::pair<SetFamily, std::vector<uint64_t>>> visited_;
  size_t bytes_ = 0;
};

}  // namespace

absl::StatusOr<std::optional<flow::Run>> FindUnstaffableFuture(Staffing& staffing, Budget& budget) {
  return PathSearch(staffing, false, budget)
      .Run(staffing.situation().futures->sets(), staffing.whole());
}

absl::StatusOr<std::optional<flow::Run>> FindStaffableFuture(Staffing& staffing, Budget& budget) {
  return PathSearch(staffing, true, budget)
      .Run(staffing.situation().futures->sets(), staffing.whole());
}

absl::StatusOr<std::optional<flow::Run>> FindStaffableFutureWith(SlotId slot, const UserSet& users,
                                                                 Staffing& staffing,
                                                                 Budget& budget) {
  const SetFamily sets = staffing.situation().futures->sets().Given({slot}, {}, budget);
  FOUREYES_RETURN_IF_ERROR(Spend(budget));
  if (sets.Empty()) return std::nullopt;
  Remainder remainder = staffing.whole();
  remainder.users[slot] &= users;
  remainder.route.taken.Insert(slot);
  return PathSearch(staffing, true, budget).Run(sets, remainder);
}

}  // namespace foureyes::monitor
