#include "server/instances/case.h"

#include <algorithm>

#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace foureyes::instances {

Case::Case(store::InstanceRecord record, registry::VersionPtr version)
    : record_(std::move(record)), version_(std::move(version)) {
  // It may be newer than what was read. A commit must rest on the one that decided.
  record_.directory_version = version_->directory_version;
}

std::optional<int> Case::FindTask(const std::string& task) const {
  const auto found = std::ranges::find(tasks(), task, &v1::Task::task);
  if (found == tasks().end()) return std::nullopt;
  return found - tasks().begin();
}

std::optional<ConstraintId> Case::FindConstraint(const std::string& id) const {
  const auto found = std::ranges::find(model().constraints, id, &Constraint::id);
  if (found == model().constraints.end()) return std::nullopt;
  return found - model().constraints.begin();
}

bool Case::IsHeldBy(const v1::Task& task, const std::string& user) const {
  return model().users->Key(task.user()) == model().users->Key(user);
}

bool Case::IsAuthorized(const v1::Task& task) const {
  const std::optional<UserId> user = model().users->Find(task.user());
  return user && model().steps[model().step_by_id.at(task.step())].authorized.Contains(*user);
}

ConstraintSet Case::Waived() const {
  ConstraintSet waived;
  for (const v1::Waiver& waiver : instance().waivers()) {
    if (const auto id = FindConstraint(waiver.constraint_id())) waived.Insert(*id);
  }
  return waived;
}

std::shared_ptr<const Model> Case::ModelWithoutWaived() const {
  auto lenient = std::make_shared<Model>(model());
  for (const v1::Waiver& waiver : instance().waivers()) {
    std::erase_if(lenient->constraints, [&](const Constraint& constraint) {
      return constraint.id == waiver.constraint_id();
    });
  }
  return lenient;
}

v1::CheckRequest Case::Question() const {
  v1::CheckRequest request;
  *request.mutable_options() = instance().options();
  for (const v1::Task& task : tasks()) {
    v1::Assignment& entry = *request.add_history();
    entry.set_step(task.step());
    entry.set_user(task.user());
  }
  return request;
}

absl::Status Case::Fill(History& history, v1::Options& options) const {
  if (!history.empty()) {
    return absl::InvalidArgumentError("give `instance` or `history`, not both");
  }
  if (options.ignore_order() && !instance().options().ignore_order()) {
    return absl::InvalidArgumentError("options.ignore_order cannot differ from the instance's");
  }
  FOUREYES_RETURN_IF_ERROR(RefuseIfEnded());
  v1::CheckRequest own = Question();
  own.mutable_options()->MergeFrom(options);
  options = own.options();
  history.Swap(own.mutable_history());
  return absl::OkStatus();
}

absl::Status Case::RefuseIfEnded() const {
  if (instance().state() != v1::INSTANCE_STATE_ENDED) return absl::OkStatus();
  return absl::FailedPreconditionError("instance " + Quoted(instance().id()) + " was ended.");
}

}  // namespace foureyes::instances
