#pragma once

#include <cstdint>
#include <vector>

#include "core/flow/set_family.h"
#include "core/monitor/staffing.h"

// Ways to make a remainder smaller that are right for each of its futures at once.
namespace foureyes::monitor {

// The slots that the remainder's rules speak of.
SlotSet RuledSlots(const Staffing& staffing, const Remainder& remainder);

// Takes the user of a certain slot that has only one from the slots that must be apart from it.
// Returns the slots that lost the user.
SlotSet KeepApart(const Staffing& staffing, SlotId slot, Remainder& remainder);

// Fits the remainder to `sets`, then drops each slot without rules that can always be staffed: it
// is certain and has one user, or has more users than it has neighbours in any one future.
void Reduce(const Staffing& staffing, const flow::SetFamily& sets, Remainder& remainder,
            Budget& budget);

// Slots and rules that nothing ties to the rest of a remainder.
struct Component {
  SlotSet slots;
  std::vector<ConstraintId> rules;
};

std::vector<Component> ComponentsOf(const Staffing& staffing, const Remainder& remainder);

Remainder Restricted(const Remainder& remainder, const Component& component);

// Equal for remainders with the same slots, users and rules.
std::vector<uint64_t> Fingerprint(const Remainder& remainder);

}  // namespace foureyes::monitor
