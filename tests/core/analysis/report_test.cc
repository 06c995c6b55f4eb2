#include <gmock/gmock.h>

#include <algorithm>

#include "core/formats/read_schema.h"
#include "core/formats/write_yaml.h"
#include "tests/core/support/random_schema.h"
#include "tests/core/support/schemas.h"

namespace foureyes::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;

v1::Analysis AnalysisOf(const v1::Schema& schema) {
  Budget budget;
  v1::AnalysisOptions options;
  options.set_violations(true);
  return PolicyOf(schema)->Analyze(options, budget).value();
}

v1::Analysis AnalysisOf(const std::string& yaml) { return AnalysisOf(SchemaFromYaml(yaml)); }

std::vector<std::string> NeverViolated(const v1::Schema& schema) {
  const BruteForce model(schema);
  std::vector<std::string> ids;
  for (const v1::Constraint& constraint : schema.constraints()) {
    const auto breaks = [&](const Entries& run) { return !model.Holds(constraint, run, 0); };
    const auto can_break = [&](const auto& future) {
      return model.AnyStaffing({}, future, {}, breaks);
    };
    if (std::ranges::none_of(model.Futures({}, {}), can_break)) ids.push_back(constraint.id());
  }
  return ids;
}

int MinimumUsersByTrying(v1::Schema schema) {
  for (v1::Step& step : *schema.mutable_steps()) step.clear_users();
  for (int count = 1; count <= schema.steps_size(); ++count) {
    for (v1::Step& step : *schema.mutable_steps()) step.add_users(std::to_string(count));
    if (BruteForce(schema).IsCompletable({}, {})) return count;
  }
  return 0;
}

TEST(ReportTest, AgreesWithBruteForceOnFlowsWithoutLoops) {
  int pruned = 0;
  for (int seed = 0; seed < 200 && !HasFailure(); ++seed) {
    Dice dice(seed);
    const bool relations = seed % 2 == 0;
    const v1::Schema schema = RandomSchema(dice, {.branches = true, .relations = relations});
    SCOPED_TRACE(formats::WriteYaml(schema));
    const v1::Analysis analysis = AnalysisOf(schema);
    const BruteForce model(schema);
    v1::Options some_path;
    some_path.set_mode(v1::MODE_SOME_PATH);
    EXPECT_EQ(analysis.every_path() == v1::VERDICT_YES, model.IsCompletable({}, {}));
    EXPECT_EQ(analysis.some_path() == v1::VERDICT_YES, model.IsCompletable({}, some_path));
    EXPECT_THAT(analysis.pruned_constraints(), ::testing::ElementsAreArray(NeverViolated(schema)));
    pruned += analysis.pruned_constraints_size();
    if (relations) continue;
    EXPECT_EQ(analysis.execution_sets(), model.Futures({}, {}).size());
    const bool teams = std::ranges::any_of(schema.constraints(), &v1::Constraint::has_one_team);
    EXPECT_EQ(analysis.min_users(), teams ? 0 : MinimumUsersByTrying(schema));
  }
  EXPECT_GT(pruned, 50);
}

TEST(ReportTest, ShowsARunThatBreaksEachConstraintThatItKeeps) {
  for (int seed = 0; seed < 300 && !HasFailure(); ++seed) {
    Dice dice(seed);
    v1::Schema schema =
        RandomSchema(dice, {.branches = true, .loops = true, .relations = true, .times = true});
    for (v1::Constraint& constraint : *schema.mutable_constraints()) constraint.clear_released_by();
    SCOPED_TRACE(formats::WriteYaml(schema));
    const v1::Analysis analysis = AnalysisOf(schema);
    EXPECT_EQ(analysis.violations_size() + analysis.pruned_constraints_size(),
              schema.constraints_size());
    v1::Schema unconstrained = schema;
    unconstrained.clear_constraints();
    for (const v1::Violation& violation : analysis.violations()) {
      const Entries run = EntriesOf(violation.plan());
      const auto constraint =
          std::ranges::find(schema.constraints(), violation.constraint_id(), &v1::Constraint::id);
      EXPECT_TRUE(BruteForce(unconstrained).AcceptsPlan({}, run, {}))
          << violation.ShortDebugString();
      EXPECT_FALSE(HoldsOver(schema, *constraint, run, true)) << violation.ShortDebugString();
    }
  }
}

TEST(ReportTest, ALoopBringsMoreUsersThanThereAreSteps) {
  const std::string schema = R"(
users: {a: {roles: [r]}, b: {roles: [r]}, c: {roles: [r]}}
steps: {edit: {roles: [r]}, sign: {users: [a]}}
constraints: [{at_most: {users: 2, steps: [edit, sign]}}]
)";
  EXPECT_THAT(AnalysisOf(schema).pruned_constraints(), ElementsAre("c1"));
  EXPECT_EQ(AnalysisOf(schema).needs_monitor(), v1::VERDICT_NO);
  const v1::Analysis looping = AnalysisOf(schema + "flow: {sequence: [{loop: {do: edit}}, sign]}");
  EXPECT_THAT(looping.pruned_constraints(), IsEmpty());
  EXPECT_EQ(looping.needs_monitor(), v1::VERDICT_YES);
}

TEST(ReportTest, ManyRoundsOfAWideExpressionNeedNoSearch) {
  const std::string wide = "relation: {from: [a, b, c], to: [a, b, c], is: different}";
  const auto model = Compile(SchemaFromYaml(R"(
users: {u: {roles: r}, v: {roles: r}, w: {roles: r}, x: {roles: r}, y: {roles: r}, z: {roles: r}}
steps: {a: {roles: r}, b: {roles: r}, c: {roles: r, times: 2}, d: {users: u}, e: {users: v}}
flow: {loop: {do: {sequence: [a, b, c, d, e]}}}
constraints: [{any: [{relation: {from: d, to: e, is: different}}, {)" +
                                            wide + "}]}]"));
  Budget budget;
  const auto policy = Policy::Create(model.value(), budget).value();
  EXPECT_LT(budget.effort(), 100'000);
  EXPECT_THAT(policy->Analyze({}, budget)->pruned_constraints(), ElementsAre("c1"));
}

TEST(ReportTest, NamesABlockedPathAndItsConstraints) {
  const v1::Analysis analysis = AnalysisOf(R"(
users: {a: {}, b: {}}
steps: {open: {users: [a]}, quick: {users: [a, b]}, slow: {users: [a]}}
flow: {sequence: [open, {xor: [quick, slow]}]}
constraints: [{separate: [open, quick]}, {separate: [open, slow]}]
)");
  EXPECT_EQ(analysis.some_path(), v1::VERDICT_YES);
  EXPECT_EQ(analysis.every_path(), v1::VERDICT_NO);
  EXPECT_THAT(analysis.blockage().path(), ElementsAre("open", "slow"));
  EXPECT_THAT(analysis.blockage().constraint_ids(), ElementsAre("c2"));
  EXPECT_TRUE(analysis.blockage().minimal());
}

TEST(ReportTest, TheKernelKeepsOnlyTheStepsThatCompeteForUsers) {
  const v1::Kernel kernel = AnalysisOf(R"(
users: {a: {}, b: {}, c: {}, d: {}, e: {}}
steps: {p: {users: [a, b]}, q: {users: [a, b]}, r: {users: [a, b]}, s: {users: [a, b]}, t: {users: [a, b, c, d, e]}}
constraints: [{bind: [p, q]}, {separate: [q, r, s, t]}]
)")
                                .kernel();
  EXPECT_EQ(kernel.supersteps(), 4);
  EXPECT_EQ(kernel.steps(), 3);
  EXPECT_EQ(kernel.users(), 2);
}

TEST(ReportTest, WhatTheBudgetLeavesOpenIsUnknown) {
  const auto policy = PolicyOf("{users: {a: {}}, steps: {p: {users: [a]}}}");
  Budget budget(Budget::Clock::now());
  budget.Poll();
  const v1::Analysis analysis = policy->Analyze({}, budget).value();
  EXPECT_EQ(analysis.every_path(), v1::VERDICT_UNKNOWN);
  EXPECT_EQ(analysis.some_path(), v1::VERDICT_UNKNOWN);
  EXPECT_FALSE(analysis.has_min_users());
}

}  // namespace
}  // namespace foureyes::testing
