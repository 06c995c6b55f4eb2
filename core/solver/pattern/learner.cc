#include "core/solver/pattern/learner.h"

#include <algorithm>
#include <utility>

namespace foureyes::solver {
namespace {
constexpr int kDeepest = 8;
}

const Learner::Lesson& Learner::Analyze(const Causes& conflict) {
  marks_.resize(trail_.variable_count());
  level_counts_.assign(trail_.level() + 1, 0);
  std::vector<Literal>& clause = lesson_.clause;
  clause.assign(1, kNoLiteral);
  causes_ = conflict;
  int position = trail_.size();
  for (int unresolved = TakeCauses();; unresolved += TakeCauses()) {
    --position;
    while (marks_[VariableOf(trail_[position])] == Mark::kNone) --position;
    if (--unresolved == 0) break;
    Explain(trail_[position]);
  }
  clause.front() = Not(trail_[position]);
  clause.erase(std::remove_if(clause.begin() + 1, clause.end(),
                              [&](Literal literal) { return IsRedundant(Not(literal), 0); }),
               clause.end());
  Finish();
  return lesson_;
}

void Learner::Explain(Literal literal) {
  const Reason& reason = trail_.ReasonOf(literal);
  if (reason.kind == Reason::Kind::kClause) {
    clauses_.Explain(reason.first, literal, causes_);
  } else {
    theory_.Explain(literal, causes_);
  }
}

void Learner::SetMark(Literal literal, Mark mark) {
  marks_[VariableOf(literal)] = mark;
  marked_.push_back(VariableOf(literal));
}

// Moves the new causes of earlier levels into the clause, and counts the others.
int Learner::TakeCauses() {
  int of_last_level = 0;
  for (const Literal cause : causes_) {
    const int level = trail_.LevelOf(cause);
    if (level == 0 || marks_[VariableOf(cause)] != Mark::kNone) continue;
    SetMark(cause, Mark::kImplied);
    brancher_.Bump(cause);
    if (level == trail_.level()) {
      ++of_last_level;
    } else {
      lesson_.clause.push_back(Not(cause));
      ++level_counts_[level];
    }
  }
  causes_.clear();
  return of_last_level;
}

// Whether the rest of the clause implies this true literal.
bool Learner::IsRedundant(Literal literal, int depth) {
  if (depth >= kDeepest || trail_.ReasonOf(literal).kind == Reason::Kind::kDecision ||
      level_counts_[trail_.LevelOf(literal)] <= (depth == 0 ? 1 : 0)) {
    return false;
  }
  const size_t start = causes_.size();
  Explain(literal);
  bool redundant = true;
  for (size_t i = start; redundant && i < causes_.size(); ++i) {
    const Literal cause = causes_[i];
    if (trail_.LevelOf(cause) == 0) continue;
    if (marks_[VariableOf(cause)] == Mark::kNone) {
      SetMark(cause, IsRedundant(cause, depth + 1) ? Mark::kImplied : Mark::kNotImplied);
    }
    redundant = marks_[VariableOf(cause)] == Mark::kImplied;
  }
  causes_.resize(start);
  return redundant;
}

void Learner::Finish() {
  for (const Variable variable : marked_) marks_[variable] = Mark::kNone;
  marked_.clear();
  std::vector<Literal>& clause = lesson_.clause;
  lesson_.level = 0;
  lesson_.glue = 1;
  for (size_t i = 1; i < clause.size(); ++i) {
    const int level = trail_.LevelOf(clause[i]);
    if (std::exchange(level_counts_[level], 0) > 0) ++lesson_.glue;
    if (level > lesson_.level) {
      lesson_.level = level;
      std::swap(clause[1], clause[i]);
    }
  }
}

}  // namespace foureyes::solver
