#include "core/solver/components.h"

#include <algorithm>
#include <utility>

namespace foureyes::solver {
namespace {

void RenumberSteps(Formula& formula, const std::vector<StepId>& number) {
  for (Formula& part : formula.parts) RenumberSteps(part, number);
  if (formula.kind == Formula::Kind::kAll || formula.kind == Formula::Kind::kAny) return;
  formula.from = number[formula.from];
  formula.to = formula.kind == Formula::Kind::kMember ? formula.from : number[formula.to];
}

Rule ToRule(const OpenRule& rule, const std::vector<StepId>& number) {
  if (rule.kind == OpenRule::Kind::kFormula) {
    Formula formula = *rule.formula;
    RenumberSteps(formula, number);
    return formula;
  }
  std::vector<StepId> steps;
  steps.reserve(rule.scope.Count());
  for (const StepId step : rule.scope) steps.push_back(number[step]);
  if (rule.kind == OpenRule::Kind::kAtMost) return AtMost{rule.users, std::move(steps)};
  if (rule.kind == OpenRule::Kind::kAtLeast) return AtLeast{rule.users, std::move(steps)};
  return OneTeam{std::move(steps), *rule.teams};
}

}  // namespace

std::vector<Component> FindComponents(const Supersteps& problem) {
  std::vector<StepSet> neighbours = problem.apart;
  for (const OpenRule& rule : problem.rules) {
    const StepId hub = rule.scope.First();
    neighbours[hub] |= rule.scope;
    for (const StepId step : rule.scope) neighbours[step].Insert(hub);
  }
  std::vector<Component> components;
  std::vector<size_t> component_of(neighbours.size());
  for (StepSet left = problem.steps; !left.Empty();) {
    StepSet& steps = components.emplace_back().steps;
    StepSet frontier{left.First()};
    for (StepId step = frontier.First(); step != Bitset::kNone; step = frontier.First()) {
      steps.Insert(step);
      component_of[step] = components.size() - 1;
      left.Erase(step);
      frontier |= neighbours[step];
      frontier &= left;
    }
  }
  for (const OpenRule& rule : problem.rules) {
    components[component_of[rule.scope.First()]].rules.push_back(&rule);
  }
  std::ranges::sort(components, {}, [](const Component& component) {
    return std::pair(component.steps.Count(), component.steps.First());
  });
  return components;
}

Instance ToInstance(const Supersteps& problem, const Component& component) {
  std::vector<StepId> number(problem.leader.size());
  StepId count = 0;
  for (const StepId step : component.steps) number[step] = count++;
  for (size_t step = 0; step < number.size(); ++step) number[step] = number[problem.leader[step]];

  Instance instance{.user_count = problem.user_count};
  instance.authorized.reserve(count);
  instance.apart.resize(count);
  for (const StepId step : component.steps) {
    instance.authorized.push_back(problem.users[step]);
    for (const StepId other : problem.apart[step] & component.steps) {
      instance.apart[number[step]].Insert(number[other]);
    }
  }
  instance.rules.reserve(component.rules.size());
  for (const OpenRule* rule : component.rules) instance.rules.push_back(ToRule(*rule, number));
  return instance;
}

}  // namespace foureyes::solver
