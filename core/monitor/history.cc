#include "core/monitor/history.h"

#include <algorithm>
#include <utility>

#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/monitor/answers.h"
#include "core/monitor/checker.h"
#include "core/monitor/partial_check.h"
#include "core/monitor/question.h"
#include "core/monitor/wording.h"

namespace foureyes {
namespace {

using Entries = monitor::Question::History;

// A history, followed through the flow to its futures.
class Retrospect {
 public:
  Retrospect(const Monitor& monitor, v1::Options options, const ConstraintSet& waived,
             Budget& budget)
      : options_(std::move(options)), question_(monitor.context(), options_, waived, budget) {}

  absl::Status Follow(const Entries& history) {
    FOUREYES_RETURN_IF_ERROR(question_.Read(history, warnings_));
    return question_.LookAhead();
  }

  monitor::Situation& situation() { return question_.situation(); }
  monitor::Question::Warnings& warnings() { return warnings_; }

 private:
  v1::Options options_;
  monitor::Question question_;
  monitor::Question::Warnings warnings_;
};

// Steps that are excluded now were not when earlier entries were made.
v1::Options OrderAlone(const v1::Options& options) {
  v1::Options order;
  order.set_ignore_order(options.ignore_order());
  return order;
}

// The entries before the first one from `start` on that releases the constraint.
Entries UpToRelease(const Model& model, const Constraint& constraint, const Entries& history,
                    int start) {
  const auto releases = [&](const v1::Assignment& entry) {
    return std::ranges::binary_search(constraint.released_by, model.step_by_id.at(entry.step()));
  };
  return {history.begin(), std::find_if(history.begin() + start, history.end(), releases)};
}

// How the history breaks the constraint before its next release from `start` on, or "".
absl::StatusOr<std::string> BreachOf(const Monitor& monitor, ConstraintId id,
                                     const v1::CheckRequest& request, int start, Budget& budget) {
  const Model& model = monitor.context().model();
  const Constraint& constraint = model.constraints[id];
  const Entries& history = request.history();
  Retrospect past(monitor, OrderAlone(request.options()), {}, budget);
  FOUREYES_RETURN_IF_ERROR(monitor::Spend(budget, history.size()));
  FOUREYES_RETURN_IF_ERROR(past.Follow(UpToRelease(
      model, constraint, history, request.options().ignore_order() ? history.size() : start)));
  const monitor::Situation& situation = past.situation();
  if (!monitor::IsBrokenOutright(constraint, situation.history, *situation.futures)) return "";
  return monitor::DescribeFailure(
      situation, {.kind = monitor::Finding::Kind::kBrokenConstraint, .broken = id}, {}, false);
}

absl::Status DecideReassignment(const Monitor& monitor, const v1::CheckRequest& request,
                                int position, Budget& budget, const ConstraintSet& waived,
                                v1::CheckResponse& response) {
  Retrospect whole(monitor, request.options(), waived, budget);
  FOUREYES_RETURN_IF_ERROR(whole.Follow(request.history()));
  response.mutable_warnings()->Swap(&whole.warnings());
  monitor::Situation& situation = whole.situation();
  const Model& model = situation.model();
  const std::string& name = request.history(position).user();
  const StepId step = situation.history[position].step;
  const UserId user = situation.history[position].user;
  if (!model.steps[step].authorized.Contains(user)) {
    return monitor::Deny(v1::REASON_NOT_AUTHORIZED,
                         monitor::DescribeUnauthorized(model, step, name), response);
  }
  if (!situation.IsAvailable(user)) {
    return monitor::Deny(v1::REASON_USER_UNAVAILABLE, Printable(name) + " is unavailable.",
                         response);
  }
  for (const ConstraintId id : monitor.context().ConstraintsOn(step)) {
    if (waived.Contains(id) || model.constraints[id].released_by.empty()) continue;
    FOUREYES_ASSIGN_OR_RETURN(std::string breach,
                              BreachOf(monitor, id, request, position + 1, budget));
    if (breach.empty()) continue;
    if (request.explain()) response.add_constraint_ids(model.constraints[id].id);
    return monitor::Deny(v1::REASON_VIOLATES_CONSTRAINT, std::move(breach), response);
  }
  FOUREYES_ASSIGN_OR_RETURN(monitor::Finding finding, Judge(situation, budget));
  if (finding.staffable()) return monitor::Allow(name, model.steps[step].id, response);
  const v1::Reason reason = ReasonFor(finding);
  FOUREYES_ASSIGN_OR_RETURN(
      const monitor::Explanation explanation,
      Explain(situation, std::move(finding), {.in_full = request.explain()}, budget));
  *response.mutable_constraint_ids() = explanation.blockage.constraint_ids();
  return monitor::Deny(reason, explanation.blockage.message(), response);
}

bool Concerns(const Constraint& constraint, StepId step) {
  return std::ranges::binary_search(constraint.steps, step) ||
         std::ranges::binary_search(constraint.released_by, step);
}

}  // namespace

absl::StatusOr<Outlook> OutlookOf(const Monitor& monitor, const v1::CheckRequest& request,
                                  Budget& budget) {
  Retrospect whole(monitor, request.options(), {}, budget);
  FOUREYES_RETURN_IF_ERROR(whole.Follow(request.history()));
  const flow::Futures& futures = *whole.situation().futures;
  if (futures.empty()) return Outlook::kNoFuture;
  return futures.possible().Empty() ? Outlook::kOver : Outlook::kMoreMayFollow;
}

absl::StatusOr<v1::CheckResponse> CheckReassignment(const Monitor& monitor,
                                                    const v1::CheckRequest& request, int position,
                                                    Budget& budget, const ConstraintSet& waived) {
  v1::CheckResponse response;
  absl::Status status = DecideReassignment(monitor, request, position, budget, waived, response);
  if (absl::IsDeadlineExceeded(status)) {
    monitor::AnswerUnknown(response);
  } else if (!status.ok()) {
    return status;
  }
  return response;
}

absl::StatusOr<std::optional<Dependence>> FindDependence(const Monitor& monitor,
                                                         const v1::CheckRequest& request,
                                                         int position, Budget& budget,
                                                         const ConstraintSet& waived) {
  Retrospect with(monitor, OrderAlone(request.options()), {}, budget);
  FOUREYES_RETURN_IF_ERROR(with.Follow(request.history()));
  v1::CheckRequest shorter = request;
  shorter.mutable_history()->DeleteSubrange(position, 1);
  Retrospect without(monitor, OrderAlone(request.options()), {}, budget);
  const absl::Status followed = without.Follow(shorter.history());
  const monitor::Timeline& rest = without.situation().history;
  if (absl::IsInvalidArgument(followed)) return Dependence{.misfit = rest.size() + 1};
  FOUREYES_RETURN_IF_ERROR(followed);

  if (FindRepeatInRound(rest) && !FindRepeatInRound(with.situation().history)) {
    return Dependence{.breach = "one user would do a step twice in one round."};
  }
  const Model& model = monitor.context().model();
  const StepId step = with.situation().history[position].step;
  for (ConstraintId id = 0; id < std::ssize(model.constraints); ++id) {
    if (waived.Contains(id) || !Concerns(model.constraints[id], step)) continue;
    FOUREYES_ASSIGN_OR_RETURN(std::string after, BreachOf(monitor, id, shorter, position, budget));
    if (after.empty()) continue;
    FOUREYES_ASSIGN_OR_RETURN(const std::string before,
                              BreachOf(monitor, id, request, position + 1, budget));
    if (before.empty()) return Dependence{.breach = std::move(after)};
  }
  return std::nullopt;
}

}  // namespace foureyes
