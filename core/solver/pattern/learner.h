#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/solver/pattern/brancher.h"
#include "core/solver/pattern/clauses.h"
#include "core/solver/pattern/theory.h"
#include "core/solver/pattern/trail.h"

namespace foureyes::solver {

// Turns a conflict into a clause, by resolving back to the first unique implication point.
// Borrows its arguments.
class Learner {
 public:
  struct Lesson {
    // The first literal is implied at `level`, and the second is of that level.
    std::vector<Literal> clause;
    int level = 0;
    int glue = 0;
  };

  Learner(const Trail& trail, Clauses& clauses, Theory& theory, Brancher& brancher)
      : trail_(trail), clauses_(clauses), theory_(theory), brancher_(brancher) {}

  // A literal of the conflict must be of the trail's last level. Valid until the next call.
  const Lesson& Analyze(const Causes& conflict);

 private:
  enum class Mark : uint8_t { kNone, kImplied, kNotImplied };

  void Explain(Literal literal);
  void SetMark(Literal literal, Mark mark);
  int TakeCauses();
  bool IsRedundant(Literal literal, int depth);
  void Finish();

  const Trail& trail_;
  Clauses& clauses_;
  Theory& theory_;
  Brancher& brancher_;
  Lesson lesson_;
  Causes causes_;
  std::vector<Mark> marks_;
  std::vector<Variable> marked_;
  // By level: how many literals the clause has there.
  std::vector<int> level_counts_;
};

}  // namespace foureyes::solver
