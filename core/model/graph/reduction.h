#pragma once

#include "core/model/graph/skeleton.h"

namespace foureyes::graph {

// Folds sequences, branches and loops into the flows of single edges, until none is left or the
// flows would nest deeper than `most_nesting`. The runs stay the same.
void Reduce(Skeleton& skeleton, int most_nesting);

}  // namespace foureyes::graph
