#include "server/instances/terms.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "core/base/sorting.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/monitor/history.h"
#include "server/registry/input.h"
#include "server/store/columns.h"

namespace foureyes::instances {
namespace {

using registry::kMostReasonBytes;

// Each mode implies those of lower strength. A number that is no mode is left to the monitor.
int StrengthOf(v1::Mode mode, const Model& model) {
  const Mode meant = ReadMode(mode, model.default_mode).value_or(Mode::kGuaranteed);
  if (meant == Mode::kSomePath) return 0;
  return meant == Mode::kEveryPath ? 1 : 2;
}

template <typename Response>
absl::StatusOr<Response> WithInstance(Edit& edit) {
  if (edit.subject().record().stale()) {
    FOUREYES_RETURN_IF_ERROR(JudgeState(edit.subject(), edit.budget()));
  }
  Response response;
  *response.mutable_instance() = edit.subject().instance();
  return response;
}

absl::Status ChangeOptions(Edit& edit, const v1::Options& options, v1::AuditAction action,
                           const std::string& reason) {
  const v1::Options& present = edit.subject().instance().options();
  if (Canonical(options).SerializeAsString() == present.SerializeAsString()) {
    return absl::OkStatus();
  }
  FOUREYES_RETURN_IF_ERROR(edit.subject().RefuseIfEnded());
  v1::AuditEntry& entry = edit.Log(action);
  entry.set_justification(reason);
  return AdoptOptions(edit, options, entry);
}

// The position of its waiver, if it has one.
absl::StatusOr<std::optional<int>> FindWaiver(const Case& subject, const std::string& id) {
  if (!subject.FindConstraint(id)) {
    return absl::InvalidArgumentError(
        absl::StrCat("constraint ", Quoted(id), " does not exist.",
                     DidYouMeanOneOf(id, subject.model().constraints, &Constraint::id)));
  }
  const auto& waivers = subject.instance().waivers();
  const auto found = std::ranges::find(waivers, id, &v1::Waiver::constraint_id);
  if (found == waivers.end()) return std::nullopt;
  return found - waivers.begin();
}

template <typename Request>
absl::Status KeepWaivers(Edit& edit, v1::AuditAction action, const Request& request) {
  FOUREYES_RETURN_IF_ERROR(edit.subject().RefuseIfEnded());
  v1::AuditEntry& entry = edit.Log(action);
  entry.add_constraint_ids(request.constraint_id());
  entry.set_justification(request.reason());
  return edit.Keep();
}

}  // namespace

v1::Options Canonical(v1::Options options) {
  options.DiscardUnknownFields();
  SortWithoutRepeats(*options.mutable_unavailable_users());
  SortWithoutRepeats(*options.mutable_excluded_steps());
  return options;
}

absl::Status CheckNoLooser(const v1::Options& options, const Model& model) {
  if (options.ignore_order()) {
    return absl::PermissionDeniedError(
        "`ignore_order` sets the flow's order aside, and needs the right \"admin\".");
  }
  if (StrengthOf(options.mode(), model) < StrengthOf(v1::MODE_UNSPECIFIED, model)) {
    return absl::PermissionDeniedError(
        "a mode that is weaker than the schema's default needs the right \"admin\".");
  }
  return absl::OkStatus();
}

absl::Status AdoptOptions(Edit& edit, const v1::Options& options, v1::AuditEntry& entry) {
  Case& subject = edit.subject();
  *entry.mutable_options() = *subject.mutable_instance().mutable_options() = Canonical(options);
  FOUREYES_ASSIGN_OR_RETURN(const Outlook outlook,
                            OutlookOf(subject.monitor(), subject.Question(), edit.budget()));
  if (outlook != Outlook::kNoFuture) return edit.Keep();
  return absl::FailedPreconditionError("the workflow could not end without an excluded step.");
}

absl::StatusOr<v1::RestrictInstanceResponse> Restrict(Edit& edit,
                                                      const v1::RestrictInstanceRequest& request) {
  const Model& model = edit.subject().model();
  v1::Options options = edit.subject().instance().options();
  if (request.mode() != v1::MODE_UNSPECIFIED) {
    if (StrengthOf(request.mode(), model) < StrengthOf(options.mode(), model)) {
      return absl::FailedPreconditionError(
          "that mode is weaker than the instance's: an administrator can set it, with "
          "SetInstanceOptions.");
    }
    options.set_mode(request.mode());
  }
  options.mutable_unavailable_users()->MergeFrom(request.unavailable_users());
  options.mutable_excluded_steps()->MergeFrom(request.excluded_steps());
  FOUREYES_RETURN_IF_ERROR(ChangeOptions(edit, options, v1::AUDIT_ACTION_RESTRICT_INSTANCE, ""));
  return WithInstance<v1::RestrictInstanceResponse>(edit);
}

absl::StatusOr<v1::SetInstanceOptionsResponse> SetOptions(
    Edit& edit, const v1::SetInstanceOptionsRequest& request) {
  FOUREYES_RETURN_IF_ERROR(registry::CheckRequired("reason", request.reason(), kMostReasonBytes));
  FOUREYES_RETURN_IF_ERROR(ChangeOptions(edit, request.options(),
                                         v1::AUDIT_ACTION_SET_INSTANCE_OPTIONS, request.reason()));
  return WithInstance<v1::SetInstanceOptionsResponse>(edit);
}

absl::StatusOr<v1::WaiveConstraintResponse> Waive(Edit& edit,
                                                  const v1::WaiveConstraintRequest& request) {
  FOUREYES_RETURN_IF_ERROR(registry::CheckRequired("reason", request.reason(), kMostReasonBytes));
  FOUREYES_ASSIGN_OR_RETURN(const auto waived, FindWaiver(edit.subject(), request.constraint_id()));
  if (!waived) {
    v1::Waiver& waiver = *edit.subject().mutable_instance().add_waivers();
    waiver.set_constraint_id(request.constraint_id());
    waiver.set_reason(request.reason());
    waiver.set_caller(edit.caller());
    *waiver.mutable_create_time() = store::Now();
    FOUREYES_RETURN_IF_ERROR(KeepWaivers(edit, v1::AUDIT_ACTION_WAIVE_CONSTRAINT, request));
  }
  return WithInstance<v1::WaiveConstraintResponse>(edit);
}

absl::StatusOr<v1::RevokeWaiverResponse> RevokeWaiver(Edit& edit,
                                                      const v1::RevokeWaiverRequest& request) {
  FOUREYES_RETURN_IF_ERROR(registry::CheckLength("reason", request.reason(), kMostReasonBytes));
  FOUREYES_ASSIGN_OR_RETURN(const auto waived, FindWaiver(edit.subject(), request.constraint_id()));
  if (waived) {
    edit.subject().mutable_instance().mutable_waivers()->DeleteSubrange(*waived, 1);
    FOUREYES_RETURN_IF_ERROR(KeepWaivers(edit, v1::AUDIT_ACTION_REVOKE_WAIVER, request));
  }
  return WithInstance<v1::RevokeWaiverResponse>(edit);
}

}  // namespace foureyes::instances
