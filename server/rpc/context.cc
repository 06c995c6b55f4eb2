#include "server/rpc/context.h"

#include <algorithm>

namespace foureyes::rpc {
namespace {

// An easy question must not join the queue behind hard ones just because the system paused its
// thread, so a first attempt gets this many polls whatever the clock says.
constexpr int kFreePolls = 4;

}  // namespace

Budget& Context::budget() {
  if (budget_) return *budget_;
  budget_start_ = Clock::now();
  if (attempt_ == Attempt::kLast) {
    return budget_.emplace(std::min(budget_start_ + limits_.time, limits_.deadline),
                           limits_.interrupted, limits_.memory);
  }
  // With a deadline, a share of the budget could run out alone, and a cut answer pass for whole.
  return budget_.emplace(
      Clock::time_point::max(), [this] { return QuickTimeIsUp(); }, limits_.memory);
}

bool Context::QuickTimeIsUp() {
  return ++polls_ > kFreePolls && Clock::now() - budget_start_ >= limits_.time;
}

}  // namespace foureyes::rpc
