// Compares the monitor with the brute-force model on random schemas. FOUREYES_TEST_ROUNDS asks for
// more of them.

#include "tests/core/support/brute_force.h"

#include <gmock/gmock.h>

#include <cstdlib>
#include <map>

#include "core/formats/read_schema.h"
#include "core/formats/write_yaml.h"
#include "tests/core/support/random_schema.h"
#include "tests/core/support/schemas.h"

namespace foureyes::testing {
namespace {

struct Level {
  const char* name;
  Forms forms;
  std::vector<v1::Mode> modes = {v1::MODE_EVERY_PATH, v1::MODE_SOME_PATH};
};

void PrintTo(const Level& level, std::ostream* out) { *out << level.name; }

v1::Schema WithOnly(v1::Schema schema, const std::set<std::string>& ids) {
  auto& constraints = *schema.mutable_constraints();
  const auto dropped = [&](const v1::Constraint& constraint) {
    return !ids.contains(constraint.id());
  };
  constraints.erase(std::remove_if(constraints.begin(), constraints.end(), dropped),
                    constraints.end());
  return schema;
}

class Comparison {
 public:
  explicit Comparison(const v1::Schema& schema)
      : schema_(schema), model_(schema), policy_(PolicyOf(schema)), unpruned_(*Compile(schema)) {}

  const BruteForce& model() const { return model_; }

  void Ask(v1::CheckRequest request, std::map<std::string, int>& tally) {
    request.set_explain(true);
    request.set_include_plan(true);
    std::vector<std::string> allowed;
    for (const v1::User& user : schema_.users()) {
      request.set_user(user.id());
      SCOPED_TRACE(request.ShortDebugString());
      const std::string wanted = model_.Check(request);
      const auto response = policy_->monitor().Check(request, budget_);
      ASSERT_EQ(OutcomeOf(response), wanted);
      ASSERT_EQ(OutcomeOf(unpruned_.Check(request, budget_)), wanted);
      ++tally[wanted];
      if (wanted == "INVALID") return;
      if (wanted == "ALLOW") allowed.push_back(user.id());
      if (wanted == "ALLOW") ExpectValidPlan(request, *response);
      if (wanted == "BLOCKED") ExpectTrueExplanation(request, *response);
    }
    SCOPED_TRACE(request.ShortDebugString());
    ExpectCandidates(request, allowed);
    ExpectVerdict(request);
  }

 private:
  void ExpectValidPlan(const v1::CheckRequest& request, const v1::CheckResponse& response) {
    Entries history = EntriesOf(request.history());
    history.push_back({request.step(), request.user()});
    EXPECT_TRUE(model_.AcceptsPlan(history, EntriesOf(response.plan()), request.options()))
        << response.ShortDebugString();
  }

  void ExpectTrueExplanation(v1::CheckRequest request, const v1::CheckResponse& response) {
    const std::set<std::string> blamed(response.constraint_ids().begin(),
                                       response.constraint_ids().end());
    EXPECT_EQ(BruteForce(WithOnly(schema_, blamed)).Check(request), "BLOCKED");
    for (const std::string& id : blamed) {
      std::set<std::string> fewer = blamed;
      fewer.erase(id);
      EXPECT_EQ(BruteForce(WithOnly(schema_, fewer)).Check(request), "ALLOW") << id;
    }
    request.mutable_options()->set_mode(v1::MODE_SOME_PATH);
    EXPECT_EQ(response.some_path() == v1::VERDICT_YES, model_.Check(request) == "ALLOW");
  }

  void ExpectCandidates(const v1::CheckRequest& check, const std::vector<std::string>& allowed) {
    v1::ListCandidatesRequest request;
    *request.mutable_history() = check.history();
    *request.mutable_options() = check.options();
    request.set_step(check.step());
    request.set_page_size(2);
    std::vector<std::string> listed;
    do {
      const auto page = policy_->monitor().ListCandidates(request, budget_).value();
      listed.insert(listed.end(), page.users().begin(), page.users().end());
      request.set_page_token(page.next_page_token());
    } while (!request.page_token().empty());
    EXPECT_EQ(listed, allowed);
  }

  void ExpectVerdict(const v1::CheckRequest& check) {
    v1::FindPlanRequest request;
    *request.mutable_history() = check.history();
    *request.mutable_options() = check.options();
    const Entries history = EntriesOf(check.history());
    const v1::FindPlanResponse response = policy_->monitor().FindPlan(request, budget_).value();
    const bool completable = model_.IsCompletable(history, check.options());
    ASSERT_EQ(response.verdict(), completable ? v1::VERDICT_YES : v1::VERDICT_NO);
    if (completable) {
      EXPECT_TRUE(model_.AcceptsPlan(history, EntriesOf(response.plan()), check.options()));
    }
  }

  v1::Schema schema_;
  BruteForce model_;
  std::shared_ptr<const Policy> policy_;
  Monitor unpruned_;
  Budget budget_;
};

class BruteForceTest : public ::testing::TestWithParam<Level> {};

TEST_P(BruteForceTest, MonitorAgrees) {
  const int rounds = Rounds(120);
  std::map<std::string, int> tally;
  for (int seed = 0; seed < rounds && !HasFailure(); ++seed) {
    Dice dice(seed);
    const v1::Schema schema = RandomSchema(dice, GetParam().forms);
    SCOPED_TRACE("seed " + std::to_string(seed) + "\n" + formats::WriteYaml(schema));
    Comparison comparison(schema);
    for (size_t i = 0; i < 4 && !HasFailure(); ++i) {
      const v1::Mode mode = GetParam().modes[i % GetParam().modes.size()];
      comparison.Ask(RandomRequest(dice, schema, comparison.model(), mode), tally);
    }
  }
  EXPECT_GT(tally["ALLOW"], rounds);
  EXPECT_GT(tally["BLOCKED"], rounds);
}

INSTANTIATE_TEST_SUITE_P(
    Levels, BruteForceTest,
    ::testing::Values(Level{"Plain", {}}, Level{"Branches", {.branches = true}},
                      Level{"Loops", {.branches = true, .loops = true}},
                      Level{"Relations", {.branches = true, .loops = true, .relations = true}},
                      Level{"Times",
                            {.branches = true, .loops = true, .relations = true, .times = true}},
                      Level{"Guaranteed",
                            {.branches = true, .loops = true, .relations = true, .times = true},
                            {v1::MODE_GUARANTEED}}),
    ::testing::PrintToStringParamName());

}  // namespace
}  // namespace foureyes::testing
