// Resiliency, repair and lint on 20 steps and 10,000 users, within the server's default budget.

#include <algorithm>
#include <cstdio>
#include <random>

#include "absl/strings/str_cat.h"
#include "bench/figure.h"
#include "bench/schemas.h"

namespace foureyes::bench {
namespace {

constexpr int kAnalyzedUsers = 10'000;
constexpr int kAnalyzedSteps = 20;
constexpr std::chrono::seconds kAnalysisBudget(5);

// Each user may do each step with a chance of `per_mille`. There are 40 separations, 2 bindings and
// 5 limits of 3 users on 5 steps. If `scarce`, three separated steps share 6 users.
v1::Schema IrregularSchema(unsigned per_mille, bool scarce) {
  std::mt19937 random(per_mille);
  v1::Schema schema;
  for (int user = 0; user < kAnalyzedUsers; ++user) {
    schema.add_users()->set_id(absl::StrCat("u", user));
  }
  for (int index = 0; index < kAnalyzedSteps; ++index) {
    v1::Step& step = *schema.add_steps();
    step.set_id(absl::StrCat("s", index));
    for (int user = 0; user < kAnalyzedUsers; ++user) {
      if (scarce && index < 3 ? user < 6 : random() % 1000 < per_mille) {
        step.add_users(schema.users(user).id());
      }
    }
  }
  const auto fill = [&](auto* rule, std::initializer_list<int> steps) {
    for (const int step : steps) rule->add_steps(schema.steps(step % kAnalyzedSteps).id());
  };
  for (int step = 0; step < kAnalyzedSteps; ++step) {
    fill(schema.add_constraints()->mutable_separate(), {step, step + 1});
    fill(schema.add_constraints()->mutable_separate(), {step, step + 2});
  }
  for (const int step : {4, 12}) fill(schema.add_constraints()->mutable_bind(), {step, step + 3});
  for (const int step : {3, 4, 5, 6, 7}) {
    v1::UserCount* limit = schema.add_constraints()->mutable_at_most();
    limit->set_users(3);
    fill(limit, {step, step + 3, step + 5, step + 9, step + 12});
  }
  return schema;
}

// From the Schema message to the report, as AnalyzeSchema does it.
template <typename Describe>
void MeasureAnalysis(const std::string& name, const v1::Schema& schema,
                     const v1::AnalysisOptions& options, Describe describe) {
  const auto start = Budget::Clock::now();
  Budget budget(start + kAnalysisBudget);
  const v1::Analysis analysis =
      Policy::Create(schema, budget).value()->Analyze(options, budget).value();
  const std::chrono::duration<double> taken = Budget::Clock::now() - start;
  PrintFigure(name, 100 * taken / kAnalysisBudget, "%", describe(analysis).c_str());
}

void MeasureAdvice(const std::string& name, v1::Schema schema) {
  v1::AnalysisOptions resiliency;
  resiliency.set_resiliency(true);
  MeasureAnalysis(name + ": resiliency", schema, resiliency, [](const v1::Analysis& analysis) {
    return absl::StrCat(v1::Verdict_Name(analysis.resiliency().staffable()), ", ",
                        analysis.resiliency().tolerated_absences(), " absences",
                        analysis.resiliency().complete() ? "" : ", INCOMPLETE");
  });
  v1::AnalysisOptions lint;
  lint.set_lint(true);
  MeasureAnalysis(name + ": lint", schema, lint, [](const v1::Analysis& analysis) {
    return absl::StrCat(analysis.ByteSizeLong(), " bytes",
                        analysis.lint().complete() ? "" : ", INCOMPLETE");
  });
  for (const int step : {1, 4, 7}) {
    schema.mutable_steps(step)->clear_users();
    schema.mutable_steps(step)->clear_roles();
  }
  v1::AnalysisOptions repair;
  repair.set_repair(true);
  MeasureAnalysis(name + ": repair of 3 empty steps", schema, repair,
                  [](const v1::Analysis& analysis) {
                    return absl::StrCat(analysis.repair().grants_size(), " grants",
                                        analysis.repair().minimal() ? "" : ", UNPROVED");
                  });
}

// Eight deputies may do every step, so that the small roles do not end the search early.
v1::Schema WellStaffed(v1::Schema schema) {
  for (v1::Step& step : *schema.mutable_steps()) {
    for (int user = 0; user < 8; ++user) {
      const std::string& id = schema.users(kAnalyzedUsers - 1 - user).id();
      if (std::ranges::count(step.users(), id) == 0) step.add_users(id);
    }
  }
  return schema;
}

}  // namespace
}  // namespace foureyes::bench

int main() {
  namespace bench = foureyes::bench;
  std::puts("Time, as a share of the analysis budget of 5 s");
  const foureyes::v1::Schema everyday = bench::Parse(bench::EverydaySchema(bench::kAnalyzedUsers));
  bench::MeasureAdvice("roles", everyday);
  bench::MeasureAdvice("roles, with deputies", bench::WellStaffed(everyday));
  bench::MeasureAdvice("irregular, 25%", bench::IrregularSchema(250, false));
  bench::MeasureAdvice("irregular, 25%, three scarce steps", bench::IrregularSchema(250, true));
  bench::MeasureAdvice("irregular, 5%", bench::IrregularSchema(50, false));
}
