#include "server/instances/state.h"

#include <algorithm>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/monitor/history.h"
#include "server/store/columns.h"

namespace foureyes::instances {
namespace {

struct Standing {
  v1::InstanceState state;
  std::string message;
};

bool IsOpen(const v1::Task& task) { return task.state() != v1::TASK_STATE_COMPLETED; }

absl::Status NotJudgedInTime() {
  return absl::DeadlineExceededError("The budget ran out before the instance was judged.");
}

// Puts a user who may take over the task into the question's history, if there is one.
absl::StatusOr<bool> FindSuccessor(const Case& subject, int position, v1::CheckRequest& question,
                                   Budget& budget) {
  const Model& model = subject.model();
  const ConstraintSet waived = subject.Waived();
  const Step& step = model.steps[model.step_by_id.at(subject.tasks()[position].step())];
  for (const UserId user : step.authorized - model.absent) {
    question.mutable_history(position)->set_user(model.users->id(user));
    FOUREYES_ASSIGN_OR_RETURN(
        const v1::CheckResponse answer,
        CheckReassignment(subject.monitor(), question, position, budget, waived));
    if (answer.decision() == v1::DECISION_ALLOW) return true;
    if (answer.decision() != v1::DECISION_DENY || !budget.Spend()) return NotJudgedInTime();
  }
  return false;
}

// An open task whose user is no longer authorized can only go on with another. Nothing if there is
// no such task.
absl::StatusOr<std::optional<Standing>> JudgeOrphans(const Case& subject, Budget& budget) {
  std::optional<Standing> standing;
  std::optional<v1::CheckRequest> question;
  for (int position = 0; position < subject.tasks().size(); ++position) {
    const v1::Task& task = subject.tasks()[position];
    if (!IsOpen(task) || subject.IsAuthorized(task)) continue;
    if (!question) question = subject.Question();
    const std::string orphan = absl::StrCat(Printable(task.user()), " holds task ",
                                            Quoted(task.task()), " and is no longer authorized");
    FOUREYES_ASSIGN_OR_RETURN(bool found, FindSuccessor(subject, position, *question, budget));
    if (found) {
      standing = {v1::INSTANCE_STATE_RUNNING, orphan + ": reassign it."};
      continue;
    }
    if (standing) {
      // The successors that were tried for earlier tasks may be all that is in the way.
      question = subject.Question();
      FOUREYES_ASSIGN_OR_RETURN(found, FindSuccessor(subject, position, *question, budget));
      if (found) return Standing{v1::INSTANCE_STATE_UNKNOWN, "Several tasks need other users."};
    }
    return Standing{v1::INSTANCE_STATE_STUCK, orphan + ", and nobody can take it over."};
  }
  return standing;
}

absl::StatusOr<Standing> JudgeRest(const Case& subject, Budget& budget) {
  v1::FindPlanRequest request;
  FOUREYES_RETURN_IF_ERROR(subject.Fill(*request.mutable_history(), *request.mutable_options()));
  FOUREYES_ASSIGN_OR_RETURN(const v1::FindPlanResponse plan,
                            subject.monitor().FindPlan(request, budget, subject.Waived()));
  if (plan.verdict() == v1::VERDICT_YES) return Standing{v1::INSTANCE_STATE_RUNNING};
  if (plan.verdict() == v1::VERDICT_NO) return Standing{v1::INSTANCE_STATE_STUCK, plan.message()};
  return NotJudgedInTime();
}

absl::StatusOr<Standing> FindStanding(const Case& subject, Budget& budget, Known known) {
  if (std::ranges::none_of(subject.tasks(), IsOpen)) {
    FOUREYES_ASSIGN_OR_RETURN(const Outlook outlook,
                              OutlookOf(subject.monitor(), subject.Question(), budget));
    if (outlook == Outlook::kOver) return Standing{v1::INSTANCE_STATE_FINISHED};
  }
  FOUREYES_ASSIGN_OR_RETURN(std::optional<Standing> standing, JudgeOrphans(subject, budget));
  if (standing) return *std::move(standing);
  if (known == Known::kStaffable) return Standing{v1::INSTANCE_STATE_RUNNING};
  return JudgeRest(subject, budget);
}

}  // namespace

absl::Status JudgeState(Case& subject, Budget& budget, Known known) {
  absl::StatusOr<Standing> standing = FindStanding(subject, budget, known);
  if (absl::IsDeadlineExceeded(standing.status())) {
    standing = Standing{v1::INSTANCE_STATE_UNKNOWN, std::string(NotJudgedInTime().message())};
  }
  FOUREYES_RETURN_IF_ERROR(standing.status());
  v1::Instance& instance = subject.mutable_instance();
  instance.set_state(standing->state);
  instance.set_message(std::move(standing->message));
  instance.set_directory_version(subject.record().directory_version);
  if (!store::IsOver(instance)) {
    instance.clear_end_time();
  } else if (!instance.has_end_time()) {
    *instance.mutable_end_time() = store::Now();
  }
  return absl::OkStatus();
}

bool HasCertainState(const store::InstanceRecord& record) {
  return !record.stale() && record.stored.instance().state() != v1::INSTANCE_STATE_UNKNOWN;
}

void SetUnknown(v1::Instance& instance, std::string message) {
  instance.set_state(v1::INSTANCE_STATE_UNKNOWN);
  instance.set_message(std::move(message));
}

}  // namespace foureyes::instances
