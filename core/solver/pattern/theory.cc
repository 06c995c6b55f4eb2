#include "core/solver/pattern/theory.h"

#include <algorithm>

namespace foureyes::solver {

Theory::Theory(Trail& trail, const Atoms& atoms, Blocks& blocks, Explainer& explainer)
    : trail_(trail),
      atoms_(atoms),
      blocks_(blocks),
      explainer_(explainer),
      neighbours_(blocks.step_width()) {}

bool Theory::Advance(Causes& conflict) {
  while (HasWork()) {
    const Literal literal = trail_[head_++];
    // What followed from the blocks tells them nothing new.
    if (trail_.ReasonOf(literal).kind > Reason::Kind::kClause) continue;
    const Atoms::Meaning::Kind kind = atoms_.MeaningOf(literal).kind;
    if (kind == Atoms::Meaning::Kind::kSame) {
      return IsPositive(literal) ? Merge(literal, conflict) : Separate(literal, conflict);
    }
    if (kind == Atoms::Meaning::Kind::kRestriction && IsPositive(literal)) {
      return Restrict(literal, conflict);
    }
  }
  return true;
}

bool Theory::Merge(Literal literal, Causes& conflict) {
  const auto [kind, a, b] = atoms_.MeaningOf(literal);
  const Explainer::Member left{a, blocks_.Of(a)};
  const Explainer::Member right{b, blocks_.Of(b)};
  if (left.block == right.block) return true;
  if (blocks_.AreSeparated(left.block, right.block)) {
    explainer_.Separated(left, right, conflict);
  } else {
    changes_.push_back({head_ - 1, literal});
    if (blocks_.Merge(a, b, literal)) {
      AssignBetween(left.block, right.block, {Reason::Kind::kSameBlock, blocks_.Of(a)});
      PropagateFrom(blocks_.Of(a));
      return true;
    }
    explainer_.NoCommonUser(left, right, conflict);
  }
  conflict.push_back(literal);
  return false;
}

bool Theory::Separate(Literal literal, Causes& conflict) {
  const auto [kind, a, b] = atoms_.MeaningOf(literal);
  const BlockId left = blocks_.Of(a);
  const BlockId right = blocks_.Of(b);
  if (left == right) {
    explainer_.Together(left, a, b, conflict);
    conflict.push_back(literal);
    return false;
  }
  if (blocks_.AreSeparated(left, right)) return true;
  changes_.push_back({head_ - 1, literal});
  blocks_.Separate(a, b);
  AssignBetween(left, right, {Reason::Kind::kSeparated, left, right});
  return true;
}

bool Theory::Restrict(Literal literal, Causes& conflict) {
  const Atoms::Restriction& restriction = atoms_.RestrictionOf(literal);
  for (const StepId step : restriction.steps) {
    const BlockId before = blocks_.Of(step);
    changes_.push_back({head_ - 1, literal});
    if (!blocks_.Narrow(step, restriction.allowed, literal)) {
      explainer_.Excludes({step, before}, restriction.allowed, conflict);
      conflict.push_back(literal);
      return false;
    }
    PropagateFrom(blocks_.Of(step));
  }
  return true;
}

void Theory::PropagateFrom(BlockId block) {
  ForEachBit(blocks_.StepsOf(block), [&](StepId step) {
    ForEachBit(atoms_.PartnersOf(step), [&](StepId partner) {
      const Literal same = atoms_.FindSame(step, partner);
      if (!trail_.IsOpen(same)) return;
      const BlockId other = blocks_.Of(partner);
      if (blocks_.AreSeparated(block, other)) {
        trail_.Assign(Not(same), {Reason::Kind::kSeparated, block, other});
      } else if (!blocks_.ShareUser(block, other)) {
        trail_.Assign(Not(same), {Reason::Kind::kNoCommonUser, block, other});
      }
    });
  });
}

void Theory::AssignBetween(BlockId a, BlockId b, Reason reason) {
  ForEachBit(blocks_.StepsOf(a), [&](StepId step) {
    ForEachCommonBit(atoms_.PartnersOf(step), blocks_.StepsOf(b), [&](StepId partner) {
      const Literal same = atoms_.FindSame(step, partner);
      if (!trail_.IsOpen(same)) return;
      trail_.Assign(reason.kind == Reason::Kind::kSameBlock ? same : Not(same), reason);
    });
  });
}

void Theory::Backtrack() {
  head_ = std::min(head_, trail_.size());
  for (; !changes_.empty() && changes_.back().position >= head_; changes_.pop_back()) {
    const Literal literal = changes_.back().literal;
    if (IsPositive(literal)) {
      blocks_.UndoLastBlock();
    } else {
      blocks_.UndoSeparate(atoms_.MeaningOf(literal).first, atoms_.MeaningOf(literal).second);
    }
  }
}

void Theory::Explain(Literal literal, Causes& causes) {
  const Reason& reason = trail_.ReasonOf(literal);
  auto [kind, a, b] = atoms_.MeaningOf(literal);
  if (reason.kind == Reason::Kind::kSameBlock) {
    explainer_.Together(reason.first, a, b, causes);
    return;
  }
  if (!HasBit(blocks_.StepsOf(reason.first), a)) std::swap(a, b);
  if (reason.kind == Reason::Kind::kSeparated) {
    explainer_.Separated({a, reason.first}, {b, reason.second}, causes);
  } else {
    explainer_.NoCommonUser({a, reason.first}, {b, reason.second}, causes);
  }
}

}  // namespace foureyes::solver
