#include "core/monitor/monitor.h"

#include <algorithm>
#include <utility>

#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/monitor/answers.h"
#include "core/monitor/candidates.h"
#include "core/monitor/question.h"
#include "core/monitor/wording.h"

namespace foureyes {
namespace {

using monitor::Deny;
using monitor::Explanation;
using monitor::Finding;
using monitor::Question;
using monitor::Situation;

constexpr const char* kMayNotBeMinimal =
    "The budget ran out: fewer constraints than those listed may give the same answer.";

absl::Status DenyForFinding(Situation& situation, Finding finding, bool explain, Budget& budget,
                            v1::CheckResponse& response) {
  const v1::Reason reason = ReasonFor(finding);
  FOUREYES_ASSIGN_OR_RETURN(
      Explanation explanation,
      Explain(situation, std::move(finding), {.in_full = explain, .asked = true}, budget));
  v1::Blockage& blockage = explanation.blockage;
  if (explain && !blockage.minimal()) response.add_warnings(kMayNotBeMinimal);
  if (reason == v1::REASON_CANNOT_COMPLETE) {
    response.set_some_path(monitor::ToMessage(explanation.some_path));
  }
  response.mutable_constraint_ids()->Swap(blockage.mutable_constraint_ids());
  response.mutable_path()->Swap(blockage.mutable_path());
  return Deny(reason, std::move(*blockage.mutable_message()), response);
}

absl::Status Decide(Question& question, const v1::CheckRequest& request, Budget& budget,
                    v1::CheckResponse& response) {
  Situation& situation = question.situation();
  const Model& model = situation.model();
  FOUREYES_ASSIGN_OR_RETURN(const StepId step, question.FindStep(request.step(), "step"));
  if (request.user().empty()) return absl::InvalidArgumentError("user is empty: it needs an id.");
  FOUREYES_RETURN_IF_ERROR(question.Read(request.history(), *response.mutable_warnings()));

  FOUREYES_ASSIGN_OR_RETURN(const bool ready, question.LookAheadAfter(step));
  if (!ready) return Deny(v1::REASON_NOT_READY, question.WhyNotReady(step), response);
  const std::optional<UserId> user = model.users->Find(request.user());
  if (!user || !model.steps[step].authorized.Contains(*user)) {
    return Deny(v1::REASON_NOT_AUTHORIZED,
                monitor::DescribeUnauthorized(model, step, request.user()), response);
  }
  if (!situation.IsAvailable(*user)) {
    return Deny(v1::REASON_USER_UNAVAILABLE, Printable(request.user()) + " is unavailable.",
                response);
  }

  situation.history.Record(situation.history.NextSlot(step), *user);
  FOUREYES_ASSIGN_OR_RETURN(Finding finding, Judge(situation, budget));
  if (!finding.staffable()) {
    return DenyForFinding(situation, std::move(finding), request.explain(), budget, response);
  }
  if (request.include_plan()) WritePlan(model, finding, *response.mutable_plan());
  return monitor::Allow(request.user(), request.step(), response);
}

absl::Status Plan(Question& question, const v1::FindPlanRequest& request, Budget& budget,
                  v1::FindPlanResponse& response) {
  Situation& situation = question.situation();
  FOUREYES_RETURN_IF_ERROR(question.Read(request.history(), *response.mutable_warnings()));
  FOUREYES_RETURN_IF_ERROR(question.LookAhead());
  FOUREYES_ASSIGN_OR_RETURN(Finding finding, Judge(situation, budget));
  if (finding.staffable()) {
    response.set_verdict(v1::VERDICT_YES);
    response.set_message("The rest of the workflow can be staffed.");
    WritePlan(situation.model(), finding, *response.mutable_plan());
    return absl::OkStatus();
  }
  FOUREYES_ASSIGN_OR_RETURN(
      Explanation explanation,
      Explain(situation, std::move(finding), {.in_full = request.explain()}, budget));
  response.set_verdict(v1::VERDICT_NO);
  response.set_message(explanation.blockage.message());
  if (request.explain()) *response.mutable_blockage() = std::move(explanation.blockage);
  return absl::OkStatus();
}

}  // namespace

Monitor::Monitor(std::shared_ptr<const Model> model, const ConstraintSet& pruned)
    : context_(std::make_unique<monitor::Context>(std::move(model), pruned)) {}

Monitor::~Monitor() = default;

absl::StatusOr<v1::CheckResponse> Monitor::Check(const v1::CheckRequest& request, Budget& budget,
                                                 const ConstraintSet& waived) const {
  absl::StatusOr<v1::CheckResponse> response(absl::in_place);
  Question question(*context_, request.options(), waived, budget);
  const absl::Status status = Decide(question, request, budget, *response);
  if (absl::IsDeadlineExceeded(status)) {
    monitor::AnswerUnknown(*response);
  } else if (!status.ok()) {
    response = status;
  }
  return response;
}

absl::StatusOr<v1::ListCandidatesResponse> Monitor::ListCandidates(
    const v1::ListCandidatesRequest& request, Budget& budget, const ConstraintSet& waived) const {
  Question question(*context_, request.options(), waived, budget);
  return monitor::ListCandidates(question, request, budget);
}

absl::StatusOr<v1::FindPlanResponse> Monitor::FindPlan(const v1::FindPlanRequest& request,
                                                       Budget& budget,
                                                       const ConstraintSet& waived) const {
  v1::FindPlanResponse response;
  Question question(*context_, request.options(), waived, budget);
  absl::Status status = Plan(question, request, budget, response);
  if (absl::IsDeadlineExceeded(status)) {
    response.set_verdict(v1::VERDICT_UNKNOWN);
    response.set_message(monitor::kNoAnswerInTime);
  } else if (!status.ok()) {
    return status;
  }
  return response;
}

}  // namespace foureyes
