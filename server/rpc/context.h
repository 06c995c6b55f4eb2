#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>

#include "core/base/budget.h"

namespace foureyes::rpc {

using Clock = Budget::Clock;

// What a handler knows of its call, for one attempt at answering it. Not thread-safe.
//
// A question is first tried on the serving thread, for a moment. If that budget runs out, the
// answer is thrown away and the handler runs again on a solver thread.
class Context {
 public:
  struct Limits {
    // Counted from the first use of the budget.
    Clock::duration time;
    Clock::time_point deadline = Clock::time_point::max();
    size_t memory = Budget::kDefaultMemory;
    // Whether the caller has left, or the server is stopping. May be null.
    std::function<bool()> interrupted;
  };

  enum class Attempt : uint8_t {
    // Another follows if this one runs out of budget.
    kFirst,
    kLast,
  };

  Context(Attempt attempt, Limits limits) : attempt_(attempt), limits_(std::move(limits)) {}
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;

  // Its clock starts at the first call, so reading a large document does not eat into it.
  Budget& budget();

  // Whether this attempt's answer will be thrown away. If so, the handler must leave no trace.
  bool will_be_repeated() const { return attempt_ == Attempt::kFirst && exhausted(); }

  bool interrupted() const { return limits_.interrupted && limits_.interrupted(); }

  bool used_budget() const { return budget_.has_value(); }
  bool exhausted() const { return budget_ && budget_->exhausted(); }
  int64_t effort() const { return budget_ ? budget_->effort() : 0; }
  Clock::time_point budget_start() const { return budget_start_; }

 private:
  bool QuickTimeIsUp();

  const Attempt attempt_;
  const Limits limits_;
  std::optional<Budget> budget_;
  Clock::time_point budget_start_;
  int polls_ = 0;
};

}  // namespace foureyes::rpc
