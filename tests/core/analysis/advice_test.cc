// What resiliency, repair and lint have in common. The budgets here count effort, not time.

#include <set>

#include "absl/strings/str_cat.h"
#include "core/formats/write_yaml.h"
#include "tests/core/analysis/analyzing.h"

namespace foureyes::testing {
namespace {

v1::AnalysisOptions AllAdvice() {
  v1::AnalysisOptions options;
  options.set_resiliency(true);
  options.set_repair(true);
  options.set_lint(true);
  return options;
}

// 20 steps in a ring of separations, for a quarter of the users each. Only u0 to u3 may do the
// first two, and the last two are bound.
v1::Schema LargeSchema(int users) {
  Dice dice(1);
  v1::Schema schema;
  for (int user = 0; user < users; ++user) schema.add_users()->set_id(absl::StrCat("u", user));
  for (int index = 0; index < 20; ++index) {
    v1::Step& step = *schema.add_steps();
    step.set_id(absl::StrCat("s", index));
    for (int user = 0; user < users; ++user) {
      if (index < 2 ? user < 4 : dice.Percent(25)) step.add_users(absl::StrCat("u", user));
    }
    v1::Constraint& constraint = *schema.add_constraints();
    v1::StepList& pair = index == 18 ? *constraint.mutable_bind() : *constraint.mutable_separate();
    pair.add_steps(step.id());
    pair.add_steps(absl::StrCat("s", (index + 1) % 20));
  }
  return schema;
}

TEST(AdviceTest, ThousandsOfIrregularUsersGiveASmallAndCompleteReport) {
  v1::AnalysisOptions options = AllAdvice();
  const v1::Schema schema = LargeSchema(2000);
  const v1::Analysis analysis = Analyzed(schema, options);
  EXPECT_EQ(analysis.resiliency().tolerated_absences(), 2);
  EXPECT_THAT(analysis.resiliency().breaking_absences(), ::testing::ElementsAre("u0", "u1", "u2"));
  ASSERT_EQ(analysis.lint().unusable_authorizations_size(), 2);
  EXPECT_GT(analysis.lint().unusable_authorizations(0).user_count(), 300);
  EXPECT_EQ(analysis.lint().unusable_authorizations(0).users_size(), 20);
  EXPECT_LT(analysis.ByteSizeLong(), 2000);

  options.set_lint(false);
  for (const char* user : {"u0", "u1", "u2", "u3"}) {
    options.mutable_options()->add_unavailable_users(user);
  }
  const v1::Repair repair = Analyzed(schema, options).repair();
  EXPECT_EQ(repair.grants_size(), 2);
  EXPECT_TRUE(repair.minimal());
}

// With less time, each part says the same as `whole` or less.
void ExpectNoGuess(const v1::Analysis& part, const v1::Analysis& whole) {
  EXPECT_THAT(part.guaranteed(), ::testing::AnyOf(v1::VERDICT_UNKNOWN, whole.guaranteed()));
  const v1::Resiliency& resiliency = part.resiliency();
  EXPECT_THAT(resiliency.staffable(),
              ::testing::AnyOf(v1::VERDICT_UNKNOWN, whole.resiliency().staffable()));
  EXPECT_LE(resiliency.tolerated_absences(), whole.resiliency().tolerated_absences());
  EXPECT_THAT(resiliency.key_users(), ::testing::IsSubsetOf(whole.resiliency().key_users()));
  EXPECT_TRUE(!resiliency.complete() ||
              resiliency.breaking_absences_size() == whole.resiliency().breaking_absences_size());
  const v1::Repair& repair = part.repair();
  EXPECT_THAT(repair.verdict(), ::testing::AnyOf(v1::VERDICT_UNKNOWN, whole.repair().verdict()));
  EXPECT_LE(repair.cost_lower_bound(), repair.cost());
  EXPECT_TRUE(!repair.minimal() || repair.cost() == whole.repair().cost());
  EXPECT_LE(part.lint().dead_steps_size(), whole.lint().dead_steps_size());
  EXPECT_TRUE(!part.lint().complete() ||
              part.lint().implied_constraints_size() == whole.lint().implied_constraints_size());
}

TEST(AdviceTest, NoBudgetHoweverSmallGivesAWrongAnswer) {
  std::set<v1::Verdict> verdicts;
  for (int seed = 0; seed < 40 && !HasFailure(); ++seed) {
    Dice dice(seed);
    const v1::Schema schema = AnyRandomSchema(dice);
    SCOPED_TRACE(formats::WriteYaml(schema));
    const auto policy = PolicyOf(schema);
    const v1::Analysis whole = Analyzed(schema, AllAdvice());
    for (int polls = 1; polls < 200; polls += 1 + (polls / 10)) {
      Budget budget(Budget::Clock::time_point::max(),
                    [left = polls]() mutable { return --left == 0; });
      const absl::StatusOr<v1::Analysis> part = policy->Analyze(AllAdvice(), budget);
      ASSERT_EQ(part.status(), absl::OkStatus()) << polls;
      ExpectNoGuess(*part, whole);
      verdicts.insert(part->repair().verdict());
    }
  }
  EXPECT_THAT(verdicts, ::testing::IsSupersetOf({v1::VERDICT_YES, v1::VERDICT_UNKNOWN}));
}

TEST(AdviceTest, FaultyOptionsAreNamed) {
  const auto policy = PolicyOf("{users: {ann: {}}, steps: {sign: {users: ann}}}");
  const auto fault = [&](const auto& change) {
    v1::AnalysisOptions options = AllAdvice();
    change(options);
    Budget budget;
    return policy->Analyze(options, budget).status().ToString();
  };
  using ::testing::StartsWith;
  EXPECT_THAT(fault([](auto& options) { options.set_max_absences(101); }),
              StartsWith("INVALID_ARGUMENT: max_absences"));
  EXPECT_THAT(fault([](auto& options) { options.add_history()->set_step("sing"); }),
              StartsWith("INVALID_ARGUMENT: history[0]"));
  EXPECT_THAT(fault([](auto& options) { options.add_grant_rules()->set_step("sing"); }),
              ::testing::EndsWith("Did you mean \"sign\"?"));
  EXPECT_THAT(fault([](auto& options) { options.add_grant_rules()->set_user("bob"); }),
              StartsWith("INVALID_ARGUMENT: grant_rules[0]: user \"bob\""));
  EXPECT_THAT(fault([](auto& options) { options.add_grant_rules(); }),
              ::testing::HasSubstr("cost at least 1 or be forbidden"));
}

}  // namespace
}  // namespace foureyes::testing
