#include "core/solver/pattern/search.h"

#include <algorithm>
#include <utility>

namespace foureyes::solver {
namespace {

constexpr int kFirstRestart = 100000;
constexpr int kFirstClauseLimit = 1000;
constexpr int kClauseLimitGrowth = 50;

}  // namespace

size_t PatternSearch::BytesToStart(const Instance& instance) {
  const size_t steps = instance.authorized.size();
  return steps *
         ((steps * sizeof(Literal)) + (3 * UserRowWidth(instance.user_count) * sizeof(Word)));
}

PatternSearch::PatternSearch(const Instance& instance, Budget& budget)
    : budget_(budget),
      atoms_(trail_, static_cast<int>(instance.authorized.size())),
      blocks_(instance),
      clauses_(trail_),
      explainer_(blocks_, atoms_),
      theory_(trail_, atoms_, blocks_, explainer_),
      encoding_(Encode(instance, blocks_, atoms_, clauses_, trail_, budget)),
      brancher_(trail_, encoding_.demands),
      learner_(trail_, clauses_, theory_, brancher_),
      staffing_(instance, encoding_, trail_, atoms_, blocks_, explainer_, budget),
      next_restart_(kFirstRestart),
      clause_limit_(kFirstClauseLimit) {
  encoding_.contradictory |= std::ranges::any_of(instance.authorized, &UserSet::Empty);
}

size_t PatternSearch::bytes() const {
  // The blocks may have to double, and the search for users copies them.
  return atoms_.bytes() + (2 * blocks_.bytes()) + clauses_.bytes();
}

Verdict PatternSearch::Run(int64_t effort_limit) {
  using Kind = Staffing::Finding::Kind;
  while (budget_.Affords(bytes()) && budget_.effort() < effort_limit) {
    if (encoding_.contradictory) return Verdict::kNo;
    conflict_.clear();
    const bool consistent = Propagate();
    if (budget_.exhausted()) break;
    const Kind outcome = consistent ? Extend() : Kind::kConflict;
    if (outcome == Kind::kFine) return Verdict::kYes;
    if (outcome == Kind::kConflict && !Learn()) return Verdict::kNo;
  }
  return Verdict::kUnknown;
}

bool PatternSearch::Propagate() {
  const auto effort = static_cast<int64_t>(2 + blocks_.step_width() + (blocks_.user_width() / 32));
  while (clauses_.Propagate(conflict_)) {
    if (!budget_.Spend(effort) || !theory_.HasWork()) return true;
    if (!theory_.Advance(conflict_)) break;
  }
  return false;
}

Staffing::Finding::Kind PatternSearch::Extend() {
  using Kind = Staffing::Finding::Kind;
  Staffing::Finding finding = staffing_.CheckAtLeast(conflict_);
  if (finding.kind != Kind::kFine) return finding.kind;
  const Literal demanded = brancher_.Pick();
  budget_.Spend(brancher_.unmet_count() / 16);
  if (demanded == kNoLiteral) {
    finding = staffing_.Complete(conflict_);
    if (finding.kind == Kind::kMerge) trail_.Decide(atoms_.Same(finding.a, finding.b));
    return finding.kind;
  }
  // Relations that fail by themselves would otherwise be refuted anew for each pattern.
  if (!std::exchange(relations_checked_, true) && !encoding_.relations.empty()) {
    finding = staffing_.CheckRelations(conflict_);
    if (finding.kind == Kind::kConflict || finding.kind == Kind::kOutOfBudget) return finding.kind;
  }
  trail_.Decide(demanded);
  return Kind::kMerge;
}

bool PatternSearch::Learn() {
  int level = 0;
  for (const Literal cause : conflict_) level = std::max(level, trail_.LevelOf(cause));
  if (level == 0) return false;
  Backtrack(level);
  const Learner::Lesson& lesson = learner_.Analyze(conflict_);
  budget_.Spend(4 + std::ssize(lesson.clause));
  Backtrack(lesson.level);
  Reason reason;
  if (lesson.clause.size() > 1) {
    reason = {Reason::Kind::kClause, clauses_.Add(lesson.clause, lesson.glue)};
  }
  trail_.Assign(lesson.clause.front(), reason);
  brancher_.Decay();
  if (clauses_.learned_count() > clause_limit_) {
    clauses_.Reduce();
    clause_limit_ += kClauseLimitGrowth;
  }
  if (++conflicts_ == next_restart_) {
    next_restart_ *= 2;
    Backtrack(0);
  }
  return true;
}

void PatternSearch::Backtrack(int level) {
  trail_.Backtrack(level);
  clauses_.Backtrack();
  theory_.Backtrack();
  brancher_.Backtrack();
}

}  // namespace foureyes::solver
