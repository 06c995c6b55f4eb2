#include "core/base/budget.h"

#include <utility>

namespace foureyes {

Budget::Budget(Clock::time_point deadline, std::function<bool()> cancelled, size_t memory)
    : deadline_(deadline), cancelled_(std::move(cancelled)), memory_(memory) {}

Budget Budget::Share(double fraction) {
  Budget share(deadline_, nullptr, memory_);
  if (deadline_ != Clock::time_point::max()) {
    const Clock::time_point now = Clock::now();
    share.deadline_ =
        now + std::chrono::duration_cast<Clock::duration>((deadline_ - now) * fraction);
  }
  share.parent_ = this;
  share.exhausted_ = exhausted_;
  return share;
}

bool Budget::Poll() {
  next_poll_ = effort_ + kEffortBetweenPolls;
  if (parent_ != nullptr) {
    parent_->effort_ += effort_ - std::exchange(reported_effort_, effort_);
    exhausted_ = !parent_->Poll() || exhausted_;
  }
  exhausted_ = exhausted_ || Clock::now() >= deadline_ || (cancelled_ && cancelled_());
  return !exhausted_;
}

bool Budget::Affords(size_t bytes) {
  exhausted_ = exhausted_ || bytes > memory_;
  return !exhausted_;
}

}  // namespace foureyes
