#include "core/formats/write_yaml.h"
#include "tests/core/analysis/analyzing.h"

namespace foureyes::testing {
namespace {

// Somebody has to prepare before it is known who will have to check.
constexpr const char* kLateChoice = R"(
users: {x: {}, y: {}}
steps: {prepare: {users: [x, y]}, by_x: {users: x}, by_y: {users: y}, open: {users: x}}
flow: {sequence: [open, prepare, {xor: [by_x, by_y]}]}
constraints: [{separate: [prepare, by_x]}, {separate: [prepare, by_y]}]
)";

struct Instance {
  Entries run;
  bool stranded = false;
};

// The workflow picks any next step, and then any user whom the monitor allows takes it.
Instance Simulate(const Policy& policy, const BruteForce& model, v1::Mode mode, Dice& dice) {
  Instance instance;
  v1::ListCandidatesRequest request;
  request.mutable_options()->set_mode(mode);
  while (instance.run.size() < 16) {
    const std::set<std::string> next = model.NextSteps(instance.run);
    if (next.empty() || (model.IsRun(instance.run) && dice.Percent(20))) break;
    request.set_step(dice.One({next.begin(), next.end()}));
    Budget budget;
    const auto users = policy.monitor().ListCandidates(request, budget).value().users();
    instance.stranded = users.empty();
    if (instance.stranded) break;
    v1::Assignment& entry = *request.add_history();
    entry.set_step(request.step());
    entry.set_user(dice.One({users.begin(), users.end()}));
    instance.run.push_back({entry.step(), entry.user()});
  }
  return instance;
}

bool HasASecondRound(const Entries& run) {
  return std::ranges::any_of(run, [&](const Entry& entry) {
    return std::ranges::count(run, entry.step, &Entry::step) > 2;
  });
}

TEST(GuaranteeTest, AGuaranteedInstanceNeverStrandsWhereEveryPathSometimesDoes) {
  int finished = 0;
  int looped = 0;
  int stranded_on_every_path = 0;
  for (int seed = 0; seed < 1200 && !HasFailure(); ++seed) {
    Dice dice(seed);
    const v1::Schema schema = AnyRandomSchema(dice);
    const auto policy = PolicyOf(schema);
    Budget budget;
    const v1::Analysis analysis = policy->Analyze({}, budget).value();
    if (analysis.every_path() != v1::VERDICT_YES) continue;
    SCOPED_TRACE(formats::WriteYaml(schema));
    const BruteForce model(schema);
    for (int round = 0; round < 8; ++round) {
      stranded_on_every_path +=
          Simulate(*policy, model, v1::MODE_EVERY_PATH, dice).stranded ? 1 : 0;
      if (analysis.guaranteed() != v1::VERDICT_YES) continue;
      const Instance instance = Simulate(*policy, model, v1::MODE_GUARANTEED, dice);
      EXPECT_FALSE(instance.stranded) << "seed " << seed;
      if (!model.IsRun(instance.run)) continue;
      EXPECT_TRUE(model.AcceptsPlan(instance.run, {}, {})) << "seed " << seed;
      ++finished;
      looped += HasASecondRound(instance.run) ? 1 : 0;
    }
  }
  RecordProperty("finished", finished);
  RecordProperty("looped", looped);
  RecordProperty("stranded_on_every_path", stranded_on_every_path);
  EXPECT_GT(finished, 2000);
  EXPECT_GT(looped, 200);
  EXPECT_GT(stranded_on_every_path, 0);
}

TEST(GuaranteeTest, TheVerdictAgreesWithBruteForce) {
  v1::AnalysisOptions guaranteed;
  guaranteed.mutable_options()->set_mode(v1::MODE_GUARANTEED);
  for (int seed = 0; seed < 300 && !HasFailure(); ++seed) {
    Dice dice(seed);
    const v1::Schema schema = AnyRandomSchema(dice);
    EXPECT_EQ(Analyzed(schema, {}).guaranteed(),
              IsCompletable(schema, guaranteed) ? v1::VERDICT_YES : v1::VERDICT_NO)
        << formats::WriteYaml(schema);
  }
}

TEST(GuaranteeTest, NamesTheConstraintsThatALateChoiceTurnsOn) {
  const v1::Analysis analysis = Analyzed(SchemaFromYaml(kLateChoice), {});
  EXPECT_EQ(analysis.every_path(), v1::VERDICT_YES);
  EXPECT_FALSE(analysis.has_blockage());
  EXPECT_EQ(analysis.guaranteed(), v1::VERDICT_NO);
  EXPECT_THAT(analysis.guarantee_blockage().constraint_ids(), ::testing::ElementsAre("c1", "c2"));
}

TEST(GuaranteeTest, ASchemaSetsTheModeOfRequestsThatNameNone) {
  v1::Schema schema = SchemaFromYaml(std::string(kLateChoice) + "default_mode: Guaranteed");
  EXPECT_EQ(SchemaFromYaml(formats::WriteYaml(schema)).default_mode(), v1::MODE_GUARANTEED);
  const auto outcome = [&](v1::Mode mode, bool ignore_order) {
    v1::CheckRequest request = RequestOf("open:x", mode);
    request.mutable_options()->set_ignore_order(ignore_order);
    Budget budget;
    return OutcomeOf(PolicyOf(schema)->monitor().Check(request, budget));
  };
  EXPECT_EQ(outcome(v1::MODE_UNSPECIFIED, false), "BLOCKED");
  EXPECT_EQ(outcome(v1::MODE_EVERY_PATH, false), "ALLOW");
  EXPECT_EQ(outcome(v1::MODE_UNSPECIFIED, true), "ALLOW");
  EXPECT_EQ(outcome(v1::MODE_GUARANTEED, true), "INVALID");

  v1::Schema::GetReflection()->SetEnumValue(
      &schema, v1::Schema::GetDescriptor()->FindFieldByName("default_mode"), 9);
  EXPECT_THAT(std::string(Compile(schema).status().message()),
              ::testing::HasSubstr("9 is not a mode"));
}

}  // namespace
}  // namespace foureyes::testing
