#include "server/instances/tasks.h"

#include <optional>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/monitor/history.h"
#include "server/registry/input.h"

namespace foureyes::instances {
namespace {

using registry::CheckRequired;

bool IsCompleted(const v1::Task& task) { return task.state() == v1::TASK_STATE_COMPLETED; }

v1::CheckResponse Answer(v1::Reason reason, std::string message) {
  v1::CheckResponse answer;
  answer.set_decision(reason == v1::REASON_UNSPECIFIED ? v1::DECISION_ALLOW : v1::DECISION_DENY);
  answer.set_reason(reason);
  answer.set_message(std::move(message));
  return answer;
}

v1::CheckResponse Allow(std::string message) {
  return Answer(v1::REASON_UNSPECIFIED, std::move(message));
}

bool Allows(const v1::CheckResponse& answer) { return answer.decision() == v1::DECISION_ALLOW; }

std::string WhoHas(const v1::Task& task) {
  return absl::StrCat(Printable(task.user()), IsCompleted(task) ? " has completed" : " holds",
                      " task ", Quoted(task.task()), ".");
}

// For a user who has claimed the task before.
v1::CheckResponse Confirm(const Case& subject, const v1::Task& task) {
  if (IsCompleted(task) || subject.IsAuthorized(task)) return Allow(WhoHas(task));
  return Answer(v1::REASON_NOT_AUTHORIZED,
                absl::StrCat(Printable(task.user()), " is no longer authorized for ",
                             Printable(task.step()), "."));
}

template <typename From, typename To>
void CopyDecision(const From& answer, To& message) {
  message.set_decision(answer.decision());
  message.set_reason(answer.reason());
  message.set_message(answer.message());
}

v1::AuditEntry& LogTask(Edit& edit, v1::AuditAction action, const std::string& task,
                        const std::string& step, const std::string& user) {
  v1::AuditEntry& entry = edit.Log(action);
  entry.set_task(task);
  entry.set_step(step);
  entry.set_user(user);
  return entry;
}

// `position` is that of the task, if it has been claimed before.
absl::StatusOr<v1::CheckResponse> JudgeClaim(Edit& edit, const v1::ClaimRequest& request,
                                             std::optional<int> position) {
  const Case& subject = edit.subject();
  v1::CheckRequest question = subject.Question();
  question.set_explain(request.explain());
  if (!position) {
    FOUREYES_RETURN_IF_ERROR(subject.RefuseIfEnded());
    question.set_step(request.step());
    question.set_user(request.user());
    return subject.monitor().Check(question, edit.budget(), subject.Waived());
  }
  const v1::Task& task = subject.tasks()[*position];
  if (task.step() != request.step()) {
    return absl::AlreadyExistsError(absl::StrCat("task ", Quoted(task.task()), " is one of step ",
                                                 Quoted(task.step()), ", not of ",
                                                 Quoted(request.step()), "."));
  }
  if (!IsCompleted(task)) FOUREYES_RETURN_IF_ERROR(subject.RefuseIfEnded());
  if (subject.IsHeldBy(task, request.user())) return Confirm(subject, task);
  if (IsCompleted(task) || request.only_if_free()) {
    return Answer(v1::REASON_TASK_TAKEN, WhoHas(task));
  }
  question.mutable_history(*position)->set_user(request.user());
  return CheckReassignment(subject.monitor(), question, *position, edit.budget(), subject.Waived());
}

v1::ClaimResponse ClaimResponseFor(const Case& subject, const v1::CheckResponse& answer) {
  v1::ClaimResponse response;
  CopyDecision(answer, response);
  *response.mutable_constraint_ids() = answer.constraint_ids();
  *response.mutable_warnings() = answer.warnings();
  response.set_version(subject.instance().version());
  response.set_directory_version(subject.record().directory_version);
  return response;
}

// `task` is empty if nobody has claimed it.
v1::CheckResponse JudgeCompletion(const Case& subject, const v1::Task& task,
                                  const v1::CompleteRequest& request) {
  if (task.task().empty()) {
    return Answer(v1::REASON_NOT_CLAIMANT,
                  "Nobody has claimed task " + Quoted(request.task()) + ".");
  }
  if (subject.IsHeldBy(task, request.user())) return Confirm(subject, task);
  return Answer(v1::REASON_NOT_CLAIMANT, WhoHas(task));
}

absl::Status RefuseIfNeeded(Edit& edit, int position) {
  const Case& subject = edit.subject();
  FOUREYES_ASSIGN_OR_RETURN(const std::optional<Dependence> dependence,
                            FindDependence(subject.monitor(), subject.Question(), position,
                                           edit.budget(), subject.Waived()));
  if (!dependence) return absl::OkStatus();
  const std::string refusal =
      "task " + Quoted(subject.tasks()[position].task()) + " cannot be unclaimed: ";
  if (!dependence->misfit) {
    return absl::FailedPreconditionError(
        refusal + "other tasks depend on it. Without it: " + dependence->breach);
  }
  const v1::Task& later = subject.tasks()[*dependence->misfit];
  return absl::FailedPreconditionError(
      absl::StrCat(refusal, "task ", Quoted(later.task()), " (", Printable(later.step()),
                   ") depends on it. Reassign it",
                   IsCompleted(later) ? " instead." : ", or unclaim the later task first."));
}

}  // namespace

absl::StatusOr<v1::ClaimResponse> Claim(Edit& edit, const v1::ClaimRequest& request) {
  FOUREYES_RETURN_IF_ERROR(CheckRequired("task", request.task()));
  FOUREYES_RETURN_IF_ERROR(CheckRequired("user", request.user()));
  Case& subject = edit.subject();
  const std::optional<int> position = subject.FindTask(request.task());
  FOUREYES_ASSIGN_OR_RETURN(const v1::CheckResponse answer, JudgeClaim(edit, request, position));
  v1::ClaimResponse response = ClaimResponseFor(subject, answer);
  const bool repeats = position && subject.IsHeldBy(subject.tasks()[*position], request.user());
  if (repeats && Allows(answer)) return response;

  const bool reassigns = position && !repeats;
  v1::AuditEntry& entry =
      LogTask(edit, reassigns ? v1::AUDIT_ACTION_REASSIGN : v1::AUDIT_ACTION_CLAIM, request.task(),
              request.step(), request.user());
  CopyDecision(answer, entry);
  *entry.mutable_constraint_ids() = answer.constraint_ids();
  if (reassigns) entry.set_previous_user(subject.tasks()[*position].user());
  if (!Allows(answer)) return response;

  v1::Task& task = position ? subject.mutable_tasks()[*position] : *subject.mutable_tasks().Add();
  task.set_task(request.task());
  task.set_step(request.step());
  task.set_user(request.user());
  task.set_state(v1::TASK_STATE_CLAIMED);
  FOUREYES_RETURN_IF_ERROR(edit.Keep(Known::kStaffable));
  response.set_changed(true);
  response.set_previous_user(entry.previous_user());
  return response;
}

absl::StatusOr<v1::UnclaimResponse> Unclaim(Edit& edit, const v1::UnclaimRequest& request) {
  FOUREYES_RETURN_IF_ERROR(CheckRequired("task", request.task()));
  Case& subject = edit.subject();
  v1::UnclaimResponse response;
  const std::optional<int> position = subject.FindTask(request.task());
  if (!position) return response;
  const v1::Task& task = subject.tasks()[*position];
  if (!request.user().empty() && !subject.IsHeldBy(task, request.user())) return response;
  FOUREYES_RETURN_IF_ERROR(subject.RefuseIfEnded());
  if (IsCompleted(task)) {
    return absl::FailedPreconditionError(WhoHas(task) + " It cannot be unclaimed.");
  }
  FOUREYES_RETURN_IF_ERROR(RefuseIfNeeded(edit, *position));

  LogTask(edit, v1::AUDIT_ACTION_UNCLAIM, task.task(), task.step(), task.user());
  subject.mutable_tasks().DeleteSubrange(*position, 1);
  FOUREYES_RETURN_IF_ERROR(edit.Keep());
  response.set_changed(true);
  return response;
}

absl::StatusOr<v1::CompleteResponse> Complete(Edit& edit, const v1::CompleteRequest& request) {
  FOUREYES_RETURN_IF_ERROR(CheckRequired("task", request.task()));
  FOUREYES_RETURN_IF_ERROR(CheckRequired("user", request.user()));
  Case& subject = edit.subject();
  const std::optional<int> position = subject.FindTask(request.task());
  const v1::Task& task = position ? subject.tasks()[*position] : v1::Task::default_instance();
  if (!IsCompleted(task)) FOUREYES_RETURN_IF_ERROR(subject.RefuseIfEnded());
  const v1::CheckResponse answer = JudgeCompletion(subject, task, request);
  v1::CompleteResponse response;
  CopyDecision(answer, response);
  response.set_state(subject.record().stale() ? v1::INSTANCE_STATE_UNKNOWN
                                              : subject.instance().state());
  if (Allows(answer) && IsCompleted(task)) return response;

  v1::AuditEntry& entry =
      LogTask(edit, v1::AUDIT_ACTION_COMPLETE, request.task(), task.step(), request.user());
  if (Allows(answer)) {
    // The history stays the same, so a plain "running" stays true.
    const bool staffable =
        response.state() == v1::INSTANCE_STATE_RUNNING && subject.instance().message().empty();
    subject.mutable_tasks()[*position].set_state(v1::TASK_STATE_COMPLETED);
    FOUREYES_RETURN_IF_ERROR(edit.Keep(staffable ? Known::kStaffable : Known::kNothing));
    response.set_message(WhoHas(task));
    response.set_changed(true);
    response.set_state(subject.instance().state());
  }
  CopyDecision(response, entry);
  return response;
}

}  // namespace foureyes::instances
