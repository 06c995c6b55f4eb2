#include "core/solver/colouring.h"

#include <algorithm>

namespace foureyes::solver {

ColouringSearch::ColouringSearch(const Instance& instance, Budget& budget)
    : budget_(budget),
      apart_(instance.apart, WordsFor(static_cast<int>(instance.apart.size()))),
      takers_(instance.user_count, apart_.width()),
      deprived_(instance.apart.size(), apart_.width()),
      open_(apart_.width()),
      load_(instance.user_count),
      has_twin_(instance.user_count),
      plan_(instance.apart.size(), kNobody) {
  for (StepId step = 0; step < std::ssize(plan_); ++step) {
    SetBit(open_, step);
    for (const UserId user : instance.authorized[step]) SetBit(takers_[user], step);
    users_left_.push_back(instance.authorized[step].Count());
    failures_.push_back(1 + instance.apart[step].Count());
  }
  for (UserId user = 1; user < instance.user_count; ++user) {
    has_twin_[user] = std::ranges::equal(takers_[user], takers_[user - 1]);
  }
}

Verdict ColouringSearch::Run(int64_t effort_limit) {
  const auto effort_per_node = static_cast<int64_t>(apart_.width());
  while (budget_.Spend(effort_per_node) && budget_.effort() < effort_limit) {
    if (descend_) {
      if (path_.size() == plan_.size()) return Verdict::kYes;
      path_.push_back(PickStep());
    }
    if (path_.empty()) return Verdict::kNo;
    const StepId step = path_.back();
    const UserId tried = plan_[step];
    if (tried != kNobody) Unassign(step);
    const UserId user = NextUser(step, tried);
    descend_ = user != kNobody && Assign(step, user);
    if (user == kNobody) path_.pop_back();
  }
  return Verdict::kUnknown;
}

StepId ColouringSearch::PickStep() const {
  StepId best = 0;
  int64_t best_failures = -1;
  int64_t best_choices = 1;
  ForEachBit(open_, [&](StepId step) {
    const int64_t choices = users_left_[step] - 1;
    const bool better = failures_[step] * best_choices > best_failures * choices;
    best = better ? step : best;
    best_failures = better ? failures_[step] : best_failures;
    best_choices = better ? choices : best_choices;
  });
  return best;
}

UserId ColouringSearch::NextUser(StepId step, UserId after) const {
  for (UserId user = after + 1; user < std::ssize(load_); ++user) {
    // Of idle twins, trying the first is enough.
    if (HasBit(takers_[user], step) && !(has_twin_[user] && load_[user - 1] == 0)) return user;
  }
  return kNobody;
}

bool ColouringSearch::Assign(StepId step, UserId user) {
  plan_[step] = user;
  ++load_[user];
  ClearBit(open_, step);
  const Row deprived = deprived_[step];
  for (size_t i = 0; i < deprived.size(); ++i) {
    deprived[i] = apart_[step][i] & takers_[user][i] & open_[i];
    takers_[user][i] ^= deprived[i];
  }
  bool viable = true;
  ForEachBit(deprived, [&](StepId other) {
    if (--users_left_[other] > 0) return;
    viable = false;
    ++failures_[other];
    ++failures_[step];
  });
  return viable;
}

void ColouringSearch::Unassign(StepId step) {
  const UserId user = std::exchange(plan_[step], kNobody);
  --load_[user];
  SetBit(open_, step);
  const Row deprived = deprived_[step];
  for (size_t i = 0; i < deprived.size(); ++i) takers_[user][i] |= deprived[i];
  ForEachBit(deprived, [&](StepId other) { ++users_left_[other]; });
}

}  // namespace foureyes::solver
