#include "core/solver/pattern/brancher.h"

#include <cmath>
#include <utility>

namespace foureyes::solver {
namespace {
constexpr float kDecay = 0.995F;
constexpr float kPower = 2;
}  // namespace

Brancher::Brancher(const Trail& trail, const std::vector<std::vector<Literal>>& demands)
    : trail_(trail), unmet_{static_cast<int>(demands.size())}, activity_(trail.variable_count()) {
  for (const std::vector<Literal>& demand : demands) {
    demands_.push_back(&demand);
    for (const Literal literal : demand) Bump(literal);
  }
}

Literal Brancher::Pick() {
  static const auto weights = [] {
    std::vector<float> w;
    for (int i = 0; i < 64; ++i) w.push_back(std::pow(i, -kPower));
    return w;
  }();
  unmet_.resize(trail_.level() + 1, unmet_.back());
  int& unmet = unmet_.back();
  const std::vector<Literal>* best = nullptr;
  float best_score = -1;
  for (int i = 0; i < unmet;) {
    bool met = false;
    bool met_by_default = false;
    int ways = 0;
    float activity = 0;
    for (const Literal literal : *demands_[i]) {
      const bool open = trail_.IsOpen(literal);
      met |= trail_.IsTrue(literal);
      met_by_default |= open && !IsPositive(literal);
      ways += open;
      activity += activity_[VariableOf(literal)] * open;
    }
    if (met) {
      std::swap(demands_[i], demands_[--unmet]);
      continue;
    }
    const float score = activity * weights[std::min(ways, 63)];
    if (!met_by_default && score > best_score) {
      best_score = score;
      best = demands_[i];
    }
    ++i;
  }
  if (best == nullptr) return kNoLiteral;
  Literal choice = kNoLiteral;
  for (const Literal literal : *best) {
    if (trail_.IsOpen(literal) &&
        (choice == kNoLiteral || activity_[VariableOf(literal)] > activity_[VariableOf(choice)])) {
      choice = literal;
    }
  }
  return choice;
}

void Brancher::Decay() {
  constexpr float kCeiling = 1e20F;
  bump_ /= kDecay;
  if (bump_ < kCeiling) return;
  for (float& activity : activity_) activity = (activity / kCeiling) + 1e-10F;
  bump_ /= kCeiling;
}

}  // namespace foureyes::solver
