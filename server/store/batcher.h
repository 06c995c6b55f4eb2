#pragma once

#include <condition_variable>
#include <cstdint>
#include <deque>
#include <functional>
#include <mutex>
#include <span>
#include <utility>
#include <vector>

namespace foureyes::store {

// Does the jobs of many threads in one go. Whoever comes first runs a batch, and those who come
// meanwhile make up the next, so a lone job never waits for company. Thread-safe.
template <typename Job>
class Batcher {
 public:
  static constexpr size_t kMostJobs = 64;

  // `run` is never called by two threads at once.
  explicit Batcher(std::function<void(std::span<Job* const>)> run) : run_(std::move(run)) {}

  // Returns when the job is done, in a batch that began after this call did.
  void Do(Job& job) {
    Waiter self(job);
    std::unique_lock lock(mutex_);
    waiting_.push_back(&self);
    const bool must_wait = std::exchange(running_, true);
    lock.unlock();
    if (!must_wait || self.Await() == Signal::kLead) Lead();
  }

 private:
  enum class Signal : uint8_t { kNone, kDone, kLead };

  // Each has a lock of its own, so that waking a batch is no stampede.
  class Waiter {
   public:
    explicit Waiter(Job& job) : job_(job) {}

    Job& job() { return job_; }

    Signal Await() {
      std::unique_lock lock(mutex_);
      signalled_.wait(lock, [this] { return signal_ != Signal::kNone; });
      return signal_;
    }

    void Wake(Signal signal) {
      const std::scoped_lock lock(mutex_);
      signal_ = signal;
      signalled_.notify_one();
    }

   private:
    Job& job_;
    std::mutex mutex_;
    std::condition_variable signalled_;
    Signal signal_ = Signal::kNone;
  };

  // The leader is the first who waits.
  void Lead() {
    std::vector<Waiter*> batch;
    std::vector<Job*> jobs;
    std::unique_lock lock(mutex_);
    for (; !waiting_.empty() && batch.size() < kMostJobs; waiting_.pop_front()) {
      batch.push_back(waiting_.front());
      jobs.push_back(&waiting_.front()->job());
    }
    lock.unlock();
    run_(jobs);

    for (Waiter* follower : std::span(batch).subspan(1)) follower->Wake(Signal::kDone);
    lock.lock();
    running_ = !waiting_.empty();
    Waiter* const next = running_ ? waiting_.front() : nullptr;
    lock.unlock();
    if (next != nullptr) next->Wake(Signal::kLead);
  }

  const std::function<void(std::span<Job* const>)> run_;
  std::mutex mutex_;
  std::deque<Waiter*> waiting_;
  bool running_ = false;
};

}  // namespace foureyes::store
