#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "core/solver/pattern/trail.h"

namespace foureyes::solver {

// Chooses decisions. It decides only what some clause still demands, so variables that stay open
// count as false, and steps are merged only for a reason. Borrows its arguments.
class Brancher {
 public:
  Brancher(const Trail& trail, const std::vector<std::vector<Literal>>& demands);

  // A literal of the demand that has the fewest ways out for its part in recent conflicts, or
  // kNoLiteral if all demands are met.
  Literal Pick();

  // The literal took part in the present conflict.
  void Bump(Literal literal) {
    if (VariableOf(literal) < std::ssize(activity_)) activity_[VariableOf(literal)] += bump_;
  }
  // Makes later conflicts count for more.
  void Decay();

  // How many demands the last Pick read.
  int unmet_count() const { return unmet_.back(); }

 private:
  const Trail& trail_;
  std::vector<const std::vector<Literal>*> demands_;
  // For each level, how many demands had no true literal. They come first.
  std::vector<int> unmet_;
  std::vector<float> activity_;
  float bump_ = 1;

 public:
  void Backtrack() { unmet_.resize(std::min<size_t>(unmet_.size(), trail_.level() + 1)); }
};

}  // namespace foureyes::solver
