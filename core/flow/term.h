#pragma once

#include <memory>
#include <vector>

#include "core/base/ids.h"

namespace foureyes::flow {

class Node;

// A set of runs over slots: a whole flow, or what is left of one after a history. Immutable, cheap
// to copy and thread-safe. In a whole flow each slot stands once, and slots ascend from left to
// right.
using Term = std::shared_ptr<const Node>;

// The empty run alone.
Term Done();
// No run at all.
Term Dead();
Term Slot(SlotId slot);
Term Sequence(std::vector<Term> parts);
Term Parallel(std::vector<Term> parts);
// Exactly one of the parts.
Term Exclusive(std::vector<Term> parts);
// One or more of the parts, interleaved.
Term Inclusive(std::vector<Term> parts);
Term Optional(Term part);
// `body`, then `redo` and `body` any number of times. `redo` may be Done().
Term Loop(Term body, Term redo);
// Every order of the slots 0 to after.size() - 1 in which each slot i follows all of after[i].
// Those must be smaller than i.
Term PartialOrder(std::vector<SlotSet> after);

}  // namespace foureyes::flow
