#pragma once

#include <algorithm>

#include "absl/container/inlined_vector.h"
#include "core/base/ids.h"
#include "core/base/sorting.h"
#include "core/model/model.h"

namespace foureyes::monitor {

// Executions in order: first those of the past, then any that are only supposed. It keeps a pointer
// to the model. Not thread-safe.
class Timeline {
 public:
  struct Execution {
    StepId step;
    SlotId slot;
    UserId user;
    // The position of the step's previous execution, or -1.
    int previous;
  };
  using Users = absl::InlinedVector<UserId, 12>;

  // Without order, `ordered` and `released_by` are disregarded.
  Timeline(const Model& model, bool has_order)
      : model_(&model), has_order_(has_order), latest_(model.steps.size(), -1) {}

  const Model& model() const { return *model_; }
  bool has_order() const { return has_order_; }
  int size() const { return static_cast<int>(executions_.size()); }
  int past() const { return past_; }
  const Execution& operator[](int position) const { return executions_[position]; }
  auto begin() const { return executions_.begin(); }
  auto end() const { return executions_.end(); }

  // The position of the step's latest execution, or -1.
  int Latest(StepId step) const { return latest_[step]; }

  // The slot that the step's next execution fills.
  SlotId NextSlot(StepId step) const {
    const Step& spec = model_->steps[step];
    if (spec.times == 1 || latest_[step] < 0) return spec.first_slot;
    return spec.first_slot + ((executions_[latest_[step]].slot + 1 - spec.first_slot) % spec.times);
  }

  // Adds to the past. Nothing may be supposed at the time.
  void Record(SlotId slot, UserId user) {
    Suppose(slot, user);
    past_ = size();
  }

  void Suppose(SlotId slot, UserId user) {
    const StepId step = model_->step_of_slot[slot];
    executions_.push_back({step, slot, user, latest_[step]});
    latest_[step] = size() - 1;
  }

  // Keeps only the first `count` executions.
  void Truncate(int count) {
    for (; size() > count; executions_.pop_back()) {
      latest_[executions_.back().step] = executions_.back().previous;
    }
    past_ = std::min(past_, count);
  }

  // The first position that the constraint remembers. A supposed release does not count.
  int Horizon(const Constraint& constraint) const {
    int horizon = 0;
    for (const StepId release : constraint.released_by) {
      int position = has_order_ ? latest_[release] : -1;
      while (position >= past_) position = executions_[position].previous;
      horizon = std::max(horizon, position);
    }
    return horizon;
  }

  // Whether `holds` is true for the position of each execution of the step from `horizon` on.
  template <typename Predicate>
  bool AllOf(StepId step, int horizon, Predicate holds) const {
    for (int at = latest_[step]; at >= horizon; at = executions_[at].previous) {
      if (!holds(at)) return false;
    }
    return true;
  }

  // The different users of these steps from `horizon` on.
  template <typename Steps>
  Users UsersOf(const Steps& steps, int horizon) const {
    // Up to here, looking for a repeat is cheaper than sorting.
    constexpr size_t kFew = 12;
    Users users;
    for (const StepId step : steps) {
      for (int at = latest_[step]; at >= horizon; at = executions_[at].previous) {
        const UserId user = executions_[at].user;
        if (users.size() >= kFew || std::ranges::find(users, user) == users.end()) {
          users.push_back(user);
        }
      }
    }
    if (users.size() > kFew) SortWithoutRepeats(users);
    return users;
  }

  Users UsersOf(StepId step, int horizon) const {
    return UsersOf(std::initializer_list<StepId>{step}, horizon);
  }

 private:
  const Model* model_;
  bool has_order_;
  int past_ = 0;
  absl::InlinedVector<Execution, 48> executions_;
  absl::InlinedVector<int, 64> latest_;
};

}  // namespace foureyes::monitor
