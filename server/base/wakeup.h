#pragma once

#include <semaphore.h>

namespace foureyes::server {

// Lets one thread sleep until another wakes it, at the cost of one system call each. A condition
// variable takes more, for its lock, and libstdc++ 12's semaphore can miss a release.
class Wakeup {
 public:
  Wakeup() { sem_init(&semaphore_, /*pshared=*/0, /*value=*/0); }
  Wakeup(const Wakeup&) = delete;
  Wakeup& operator=(const Wakeup&) = delete;
  ~Wakeup() { sem_destroy(&semaphore_); }

  // Returns once for each Wake, earlier or later. The sleeper may then destroy it at once.
  void Await() {
    // Only a signal makes it fail.
    while (sem_wait(&semaphore_) != 0) continue;
  }

  void Wake() { sem_post(&semaphore_); }

 private:
  sem_t semaphore_{};
};

}  // namespace foureyes::server
