#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>

namespace foureyes {

// The answer of a search that may run out of budget.
enum class Verdict : uint8_t { kYes, kNo, kUnknown };

// The time and memory that one piece of work may use, and a count of its effort. Once it is
// exhausted it stays so. Not thread-safe: each call has its own.
class Budget {
 public:
  using Clock = std::chrono::steady_clock;
  static constexpr size_t kDefaultMemory = size_t{256} << 20;

  // No time limit.
  Budget() = default;

  // `cancelled` is polled, on the thread that does the work.
  explicit Budget(Clock::time_point deadline, std::function<bool()> cancelled = nullptr,
                  size_t memory = kDefaultMemory);

  static Budget For(Clock::duration time) { return Budget(Clock::now() + time); }

  // A budget for a sub-task: `fraction` of the time that is left. Its effort counts here too, and
  // it must not outlive this one.
  Budget Share(double fraction);

  // Counts work, in units of roughly 100 ns. Returns false once the budget is exhausted. It reads
  // the clock only now and then, so it is cheap enough for inner loops.
  bool Spend(int64_t effort = 1) {
    effort_ += effort;
    return effort_ < next_poll_ ? !exhausted_ : Poll();
  }

  // Reads the clock. Returns false once the budget is exhausted.
  bool Poll();

  // Whether a structure of this size may be built. If not, the budget is exhausted.
  bool Affords(size_t bytes);

  // Whether Spend, Poll or Affords has refused. If not, the work done under it is complete.
  bool exhausted() const { return exhausted_; }
  int64_t effort() const { return effort_; }
  size_t memory() const { return memory_; }

 private:
  static constexpr int64_t kEffortBetweenPolls = 256;

  Clock::time_point deadline_ = Clock::time_point::max();
  std::function<bool()> cancelled_;
  size_t memory_ = kDefaultMemory;
  Budget* parent_ = nullptr;
  int64_t effort_ = 0;
  int64_t reported_effort_ = 0;
  int64_t next_poll_ = kEffortBetweenPolls;
  bool exhausted_ = false;
};

}  // namespace foureyes
