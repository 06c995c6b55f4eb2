#pragma once

#include <cstddef>

#include "core/solver/bit_rows.h"

namespace foureyes::solver {

// The operations on sets of users that the pattern search spends its time in, compiled once for
// each instruction set. Rows must be UserRowWidth words wide.
struct UserRowOps {
  bool (*meet)(const Word* a, const Word* b, size_t width);
  bool (*meet_three)(const Word* a, const Word* b, const Word* c, size_t width);
  // Returns whether the result has a member. It may overwrite an operand.
  bool (*intersect)(Word* result, const Word* a, const Word* b, size_t width);
};

size_t UserRowWidth(int user_count);

// For any processor: SSE2 on x86-64, NEON on arm64.
const UserRowOps& PortableUserRowOps();
// For this processor.
const UserRowOps& FastestUserRowOps();

}  // namespace foureyes::solver
