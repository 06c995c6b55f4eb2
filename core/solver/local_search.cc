#include "core/solver/local_search.h"

#include <algorithm>
#include <limits>
#include <span>
#include <utility>

namespace foureyes::solver {
namespace {
// A step may not go back to a user for up to about this many moves.
constexpr int kTenure = 8;
}  // namespace

LocalSearch::LocalSearch(const Instance& instance, Budget& budget)
    : budget_(budget),
      user_count_(instance.user_count),
      users_(instance.authorized.size()),
      neighbours_(users_.size()),
      clashes_(users_.size() * user_count_),
      tabu_until_(clashes_.size()),
      clashing_(users_.size()),
      plan_(users_.size(), kNobody) {
  for (StepId step = 0; step < std::ssize(plan_); ++step) {
    for (const UserId user : instance.authorized[step]) users_[step].push_back(user);
    for (const StepId other : instance.apart[step]) neighbours_[step].push_back(other);
    if (users_[step].empty()) continue;
    Move(step, std::ranges::min(users_[step], {},
                                [&](UserId user) { return clashes_[Cell(step, user)]; }));
  }
}

Verdict LocalSearch::Run(int64_t effort_limit) {
  if (std::ranges::find(plan_, kNobody) != plan_.end()) return Verdict::kUnknown;
  while (!budget_.exhausted() && budget_.effort() < effort_limit) {
    if (!Improve()) return Verdict::kYes;
  }
  return Verdict::kUnknown;
}

void LocalSearch::Move(StepId step, UserId user) {
  const UserId before = std::exchange(plan_[step], user);
  for (const StepId other : neighbours_[step]) {
    if (before != kNobody) --clashes_[Cell(other, before)];
    ++clashes_[Cell(other, user)];
  }
}

bool LocalSearch::Improve() {
  size_t count = 0;
  for (StepId step = 0; step < std::ssize(plan_); ++step) {
    clashing_[count] = step;
    count += clashes_[Cell(step, plan_[step])] > 0 ? 1 : 0;
  }
  if (count == 0) return false;
  ++moves_;
  budget_.Spend(2 + static_cast<int64_t>((plan_.size() + (count * user_count_)) / 64));

  // A move ranks by whether it is tabu, then by the clashes that it adds, then by chance.
  constexpr int kChanceBits = 16;
  constexpr int64_t kTabuRank = int64_t{1} << 48;
  const auto salt = static_cast<uint32_t>(random_() << 1) | 1;
  int64_t best_rank = std::numeric_limits<int64_t>::max();
  size_t best = 0;
  for (const StepId step : std::span(clashing_).first(count)) {
    const int now = clashes_[Cell(step, plan_[step])];
    for (const UserId user : users_[step]) {
      const size_t cell = Cell(step, user);
      const bool barred = static_cast<int>(tabu_until_[cell] > moves_) + (user == plan_[step]) > 0;
      const int64_t rank = (barred * kTabuRank) + (int64_t{clashes_[cell] - now} << kChanceBits) +
                           (static_cast<uint32_t>((cell + 1) * salt) >> kChanceBits);
      best = rank < best_rank ? cell : best;
      best_rank = std::min(rank, best_rank);
    }
  }
  const auto step = static_cast<StepId>(best / user_count_);
  tabu_until_[Cell(step, plan_[step])] =
      moves_ + 2 + static_cast<int64_t>((random_() % kTenure) + (count / 2));
  Move(step, static_cast<UserId>(best % user_count_));
  return true;
}

}  // namespace foureyes::solver
