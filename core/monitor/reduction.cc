#include "core/monitor/reduction.h"

#include <numeric>

namespace foureyes::monitor {
namespace {

class SlotGroups {
 public:
  explicit SlotGroups(size_t slots) : parent_(slots) {
    std::iota(parent_.begin(), parent_.end(), 0);
  }

  SlotId LeaderOf(SlotId slot) {
    while (parent_[slot] != slot) slot = parent_[slot] = parent_[parent_[slot]];
    return slot;
  }

  void Join(SlotId slot, const SlotSet& others) {
    for (const SlotId other : others) parent_[LeaderOf(other)] = LeaderOf(slot);
  }

 private:
  std::vector<SlotId> parent_;
};

}  // namespace

SlotSet RuledSlots(const Staffing& staffing, const Remainder& remainder) {
  SlotSet ruled;
  for (const ConstraintId id : remainder.rules) ruled |= staffing.situation().context.SlotsOf(id);
  return ruled;
}

SlotSet KeepApart(const Staffing& staffing, SlotId slot, Remainder& remainder) {
  const int user = remainder.users[slot].First();
  SlotSet changed;
  for (const SlotId other : staffing.apart(slot) & remainder.slots) {
    if (remainder.users[other].Contains(user)) changed.Insert(other);
    remainder.users[other].Erase(user);
  }
  return changed;
}

void Reduce(const Staffing& staffing, const flow::SetFamily& sets, Remainder& remainder,
            Budget& budget) {
  remainder.slots &= sets.Possible();
  remainder.certain = sets.Certain();
  const SlotSet ruled = RuledSlots(staffing, remainder);
  const int64_t effort = 1 + static_cast<int64_t>(sets.bytes() / 256);
  SlotSet unseen = remainder.slots;
  for (SlotId slot = unseen.First(); slot != Bitset::kNone && budget.Spend(effort);
       slot = unseen.First()) {
    unseen.Erase(slot);
    const UserSet& users = remainder.users[slot];
    if (users.Empty()) continue;
    const bool fixed = remainder.certain.Contains(slot) && !users.HasMoreThan(1);
    if (fixed) unseen |= KeepApart(staffing, slot, remainder);
    if (ruled.Contains(slot)) continue;
    const SlotSet neighbours = staffing.apart(slot) & remainder.slots;
    if (fixed || users.HasMoreThan(neighbours.Count()) ||
        users.HasMoreThan(sets.MostOf(neighbours, slot))) {
      remainder.slots.Erase(slot);
      unseen |= neighbours;
    }
  }
  remainder.certain &= remainder.slots;
}

std::vector<Component> ComponentsOf(const Staffing& staffing, const Remainder& remainder) {
  const auto scope_of = [&](ConstraintId id) {
    return staffing.situation().context.SlotsOf(id) & remainder.slots;
  };
  SlotGroups groups(remainder.users.size());
  for (const SlotId slot : remainder.slots) {
    groups.Join(slot, staffing.apart(slot) & remainder.slots);
  }
  for (const ConstraintId id : remainder.rules) {
    const SlotSet scope = scope_of(id);
    groups.Join(scope.First(), scope);
  }

  std::vector<Component> components;
  std::vector<int> index_of_leader(remainder.users.size(), -1);
  for (const SlotId slot : remainder.slots) {
    int& index = index_of_leader[groups.LeaderOf(slot)];
    if (index < 0) {
      index = static_cast<int>(components.size());
      components.emplace_back();
    }
    components[index].slots.Insert(slot);
  }
  // A rule none of whose slots comes is now about the history alone, and may be broken by that.
  Component settled;
  for (const ConstraintId id : remainder.rules) {
    const SlotId slot = scope_of(id).First();
    (slot == Bitset::kNone ? settled : components[index_of_leader[groups.LeaderOf(slot)]])
        .rules.push_back(id);
  }
  if (!settled.rules.empty()) components.insert(components.begin(), std::move(settled));
  return components;
}

Remainder Restricted(const Remainder& remainder, const Component& component) {
  Remainder part{.slots = component.slots,
                 .certain = remainder.certain & component.slots,
                 .users = std::vector<UserSet>(remainder.users.size()),
                 .rules = component.rules,
                 .route = remainder.route};
  for (const SlotId slot : component.slots) part.users[slot] = remainder.users[slot];
  return part;
}

std::vector<uint64_t> Fingerprint(const Remainder& remainder) {
  std::vector<uint64_t> words = {remainder.rules.size()};
  words.insert(words.end(), remainder.rules.begin(), remainder.rules.end());
  for (const SlotId slot : remainder.slots) {
    const UserSet& users = remainder.users[slot];
    const auto used = users.words().first((users.Last() + Bitset::kWordBits) / Bitset::kWordBits);
    words.push_back(slot);
    words.push_back(used.size());
    words.insert(words.end(), used.begin(), used.end());
  }
  return words;
}

}  // namespace foureyes::monitor
