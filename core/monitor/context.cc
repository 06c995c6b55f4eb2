#include "core/monitor/context.h"

#include <algorithm>
#include <utility>

namespace foureyes::monitor {
namespace {

constexpr size_t kShortlistKinds = 48;
constexpr size_t kShortlistUsers = 64;
constexpr size_t kShortlistUsersOfAKind = 6;
constexpr int kScarceUsers = 8;

}  // namespace

Context::Context(std::shared_ptr<const Model> model, ConstraintSet pruned)
    : model_(std::move(model)),
      pruned_(std::move(pruned)),
      roster_(*model_),
      tracker_(model_->flow),
      constraints_on_(model_->steps.size()) {
  for (ConstraintId id = 0; id < std::ssize(model_->constraints); ++id) {
    SlotSet& slots = slots_of_.emplace_back();
    for (const StepId step : model_->constraints[id].steps) {
      constraints_on_[step].push_back(id);
      slots |= monitor::SlotsOf(model_->steps[step]);
    }
  }
  std::vector<int> users;
  for (SlotId slot = 0; slot < slot_count(); ++slot) {
    shortlists_.push_back(MakeShortlist(slot));
    scarce_first_.push_back(slot);
    users.push_back(model_->steps[model_->step_of_slot[slot]].authorized.Count());
  }
  std::ranges::stable_sort(scarce_first_, {},
                           [&](SlotId slot) { return std::min(users[slot], kScarceUsers); });
}

std::vector<UserId> Context::MakeShortlist(SlotId slot) const {
  const StepId step = model_->step_of_slot[slot];
  std::vector<std::span<const UserId>> kinds;
  for (const UserId number : roster_.PoolAuthorized(step)) {
    const UserId user = roster_.pool()[number];
    const std::span<const UserId> members = roster_.MembersOf(roster_.KindOf(user));
    if (members.front() == user) kinds.push_back(members);
    if (kinds.size() == kShortlistKinds) break;
  }

  // Users who could also take the steps that are bound to this one go first.
  StepSet bound;
  for (const ConstraintId id : constraints_on_[step]) {
    const Constraint& constraint = model_->constraints[id];
    if (constraint.kind == Constraint::Kind::kBind) bound |= StepSet::Of(constraint.steps);
  }
  std::ranges::stable_sort(kinds, {}, [&](std::span<const UserId> members) {
    int missed = 0;
    for (const StepId other : bound) {
      missed += model_->steps[other].authorized.Contains(members.front()) ? 0 : 1;
    }
    return missed;
  });

  // Each slot starts at another member of a kind, so that separations mostly hold at the first try.
  std::vector<UserId> shortlist;
  for (size_t round = 0; round < kShortlistUsersOfAKind; ++round) {
    for (const std::span<const UserId> members : kinds) {
      if (round < members.size() && shortlist.size() < kShortlistUsers) {
        shortlist.push_back(members[(slot + round) % members.size()]);
      }
    }
  }
  return shortlist;
}

}  // namespace foureyes::monitor
