#pragma once

#include <vector>

#include "core/solver/pattern/atoms.h"
#include "core/solver/pattern/blocks.h"
#include "core/solver/pattern/explainer.h"
#include "core/solver/pattern/trail.h"

namespace foureyes::solver {

// Keeps the blocks in step with the trail, and assigns what follows from them: transitivity, and
// that blocks without a common user stay apart. Borrows its arguments.
class Theory {
 public:
  Theory(Trail& trail, const Atoms& atoms, Blocks& blocks, Explainer& explainer);

  bool HasWork() const { return head_ < trail_.size(); }
  // Takes in literals until one changes the blocks. Returns false, with the causes, on a conflict.
  bool Advance(Causes& conflict);
  // Call after the trail has shrunk.
  void Backtrack();
  // Appends the causes of a literal that this class assigned.
  void Explain(Literal literal, Causes& causes);

 private:
  bool Merge(Literal literal, Causes& conflict);
  bool Separate(Literal literal, Causes& conflict);
  bool Restrict(Literal literal, Causes& conflict);
  void PropagateFrom(BlockId block);
  void AssignBetween(BlockId a, BlockId b, Reason reason);

  // The literal at `position` made a block, or else a separation.
  struct Change {
    int position;
    Literal literal;
  };

  Trail& trail_;
  const Atoms& atoms_;
  Blocks& blocks_;
  Explainer& explainer_;
  std::vector<Change> changes_;
  int head_ = 0;
  std::vector<Word> neighbours_;
};

}  // namespace foureyes::solver
