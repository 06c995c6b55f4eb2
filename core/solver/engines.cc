#include "core/solver/engines.h"

#include <limits>
#include <utility>

#include "core/solver/colouring.h"
#include "core/solver/components.h"
#include "core/solver/matching.h"
#include "core/solver/pattern/search.h"
#include "core/solver/user_kinds.h"

namespace foureyes::solver {
namespace {

constexpr int64_t kFirstTurn = 2000;
constexpr int64_t kColouringTurnsPerPatternTurn = 16;

template <typename Engine>
Solution RunEngine(Engine& engine, int64_t effort_limit) {
  const Verdict verdict = engine.Run(effort_limit);
  return {verdict, verdict == Verdict::kYes ? engine.plan() : Plan()};
}

Solution SearchPatterns(const Instance& instance, Budget& budget) {
  if (!budget.Affords(PatternSearch::BytesToStart(instance))) return {};
  PatternSearch search(instance, budget);
  return RunEngine(search, std::numeric_limits<int64_t>::max());
}

// Colouring is far quicker on most instances, but it learns nothing and cannot count: a clique with
// too few users takes it for ever. So the pattern search gets short turns in between.
Solution SearchInTurns(const Instance& instance, Budget& budget) {
  ColouringSearch colouring(instance, budget);
  Solution solution = RunEngine(colouring, budget.effort() + kFirstTurn);
  if (solution.verdict != Verdict::kUnknown) return solution;
  if (!budget.Affords(PatternSearch::BytesToStart(instance))) return {};
  PatternSearch patterns(instance, budget);
  for (int64_t turn = kFirstTurn; !budget.exhausted(); turn += turn / 4) {
    solution = RunEngine(patterns, budget.effort() + turn);
    if (solution.verdict != Verdict::kUnknown) break;
    solution = RunEngine(colouring, budget.effort() + (kColouringTurnsPerPatternTurn * turn));
    if (solution.verdict != Verdict::kUnknown) break;
  }
  return solution;
}

Solution SearchWithFewerUsers(Instance instance, Budget& budget) {
  const KeptUsers kept = DropSurplusUsers(instance, budget);
  if (budget.exhausted()) return {};
  Solution solution =
      instance.rules.empty() ? SearchInTurns(instance, budget) : SearchPatterns(instance, budget);
  for (UserId& user : solution.plan) user = kept.original[user];
  return solution;
}

Solution SearchKernel(const Instance& instance, Budget& budget) {
  Kernel kernel = FindKernel(instance, budget);
  if (budget.exhausted()) return {};
  if (kernel.steps.Empty()) return {Verdict::kYes, std::move(kernel.plan)};
  const Supersteps problem = MergeBoundSteps(instance);
  Solution solution = SearchWithFewerUsers(ToInstance(problem, {kernel.steps}), budget);
  if (solution.verdict != Verdict::kYes) return solution;
  auto user = solution.plan.begin();
  for (const StepId step : kernel.steps) kernel.plan[step] = *user++;
  return {Verdict::kYes, std::move(kernel.plan)};
}

}  // namespace

Solution Search(Instance instance, Budget& budget) {
  if (instance.rules.empty()) return SearchKernel(instance, budget);
  // Renumbering a few hundred users costs more than it saves.
  constexpr int kFewUsers = 256;
  if (instance.user_count <= kFewUsers || HasRelations(instance)) {
    return SearchPatterns(instance, budget);
  }
  return SearchWithFewerUsers(std::move(instance), budget);
}

}  // namespace foureyes::solver
