// Schemas whose futures or users are far too many to list. The budgets here count effort, not time.

#include <gmock/gmock.h>

#include "absl/strings/str_cat.h"
#include "tests/core/support/schemas.h"

namespace foureyes::testing {
namespace {

// 30 three-way choices in a row, each apart from the next, between two steps with one user each.
// Users alternate along every path, so the two ends must differ.
std::string ChainOfChoices(const std::string& last_user) {
  std::string steps = absl::StrCat("first: {users: [x, y]}, last: {users: [", last_user, "]}");
  std::string flow = "first";
  std::string constraints;
  std::vector<std::string> previous = {"first"};
  for (int choice = 0; choice <= 30; ++choice) {
    std::vector<std::string> branches = {"last"};
    if (choice < 30) {
      branches = {absl::StrCat("a", choice), absl::StrCat("b", choice), absl::StrCat("c", choice)};
      for (const std::string& step : branches) {
        absl::StrAppend(&steps, ", ", step, ": {users: [x, y]}");
      }
      absl::StrAppend(&flow, ", {xor: [", branches[0], ", ", branches[1], ", ", branches[2], "]}");
    }
    for (const std::string& earlier : previous) {
      for (const std::string& step : branches) {
        absl::StrAppend(&constraints, "- separate: [", earlier, ", ", step, "]\n");
      }
    }
    previous = branches;
  }
  return absl::StrCat("users: {x: {}, y: {}}\nsteps: {", steps, "}\nflow: {sequence: [", flow,
                      ", last]}\nconstraints:\n", constraints);
}

TEST(ScaleTest, AChainOfChoicesCostsLittleInEveryMode) {
  const auto policy = PolicyOf(ChainOfChoices("y"));
  for (const v1::Mode mode : {v1::MODE_EVERY_PATH, v1::MODE_SOME_PATH, v1::MODE_GUARANTEED}) {
    Budget budget;
    EXPECT_EQ(OutcomeOf(policy->monitor().Check(RequestOf("first:x", mode), budget)), "ALLOW");
    EXPECT_EQ(OutcomeOf(policy->monitor().Check(RequestOf("first:y", mode), budget)), "BLOCKED");
    EXPECT_LT(budget.effort(), 3'000'000) << mode;
  }
}

TEST(ScaleTest, OrderedConstraintsOnParallelStepsNeedNoListOfSchedules) {
  // Both orders of each pair are constrained, in ways that contradict each other.
  std::string yaml = "users: {x: {}, y: {}}\nsteps:\n";
  for (int step = 0; step < 40; ++step) absl::StrAppend(&yaml, "  s", step, ": {users: [x, y]}\n");
  absl::StrAppend(&yaml, "constraints:\n");
  for (int step = 1; step <= 5; ++step) {
    absl::StrAppend(&yaml, "- relation: {from: s", step, ", to: s", step + 1,
                    ", is: same, ordered: true}\n");
    absl::StrAppend(&yaml, "- relation: {from: s", step + 1, ", to: s", step,
                    ", is: different, ordered: true}\n");
  }
  Budget budget;
  EXPECT_EQ(OutcomeOf(PolicyOf(yaml)->monitor().Check(RequestOf("s0:x"), budget)), "ALLOW");
  EXPECT_LT(budget.effort(), 1'000'000);
}

TEST(ScaleTest, UsersWhoAreAlikeAreReplacedWhenTheyAreUsedUp) {
  std::string yaml = "users:\n";
  for (int user = 0; user < 500; ++user) absl::StrAppend(&yaml, "  u", user, ": {roles: [r]}\n");
  absl::StrAppend(&yaml, "steps: {a: {roles: [r]}, b: {roles: [r], times: 3}}\n",
                  "flow: {sequence: [{loop: {do: a}}, b]}\nconstraints: [{separate: [a, b]}]\n");
  const auto policy = PolicyOf(yaml);
  std::string executions;
  for (int user = 0; user < 497; ++user) absl::StrAppend(&executions, " a:u", user);
  Budget budget;
  EXPECT_EQ(OutcomeOf(policy->monitor().Check(RequestOf(executions), budget)), "ALLOW");
  EXPECT_EQ(OutcomeOf(policy->monitor().Check(RequestOf(executions + " a:u499"), budget)),
            "BLOCKED");
}

TEST(ScaleTest, NoBudgetHoweverSmallGivesAWrongAnswer) {
  const v1::Schema schema = SchemaFromYaml(ChainOfChoices("y"));
  const auto model = Compile(schema).value();
  std::set<std::string> outcomes;
  for (int polls = 1; polls < 20'000; polls += 1 + (polls / 3)) {
    const Monitor monitor(model);
    for (const std::string user : {"x", "y"}) {
      Budget budget(Budget::Clock::time_point::max(),
                    [left = polls]() mutable { return --left == 0; });
      outcomes.insert(user + " " + OutcomeOf(monitor.Check(RequestOf("first:" + user), budget)));
    }
  }
  EXPECT_THAT(outcomes, ::testing::ElementsAre("x ALLOW", "x UNKNOWN", "y BLOCKED", "y UNKNOWN"));
}

TEST(ScaleTest, TooLittleMemoryGivesUnknown) {
  Budget budget(Budget::Clock::time_point::max(), nullptr, 2000);
  const auto policy = PolicyOf(ChainOfChoices("y"));
  EXPECT_EQ(OutcomeOf(policy->monitor().Check(RequestOf("first:y"), budget)), "UNKNOWN");
}

}  // namespace
}  // namespace foureyes::testing
