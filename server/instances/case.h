#pragma once

#include <memory>
#include <optional>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "foureyes/v1/monitor_service.pb.h"
#include "server/registry/version.h"
#include "server/store/instance_record.h"

namespace foureyes::instances {

using History = google::protobuf::RepeatedPtrField<v1::Assignment>;
using Tasks = google::protobuf::RepeatedPtrField<v1::Task>;

// A copy of an instance, with the rules that it runs under. Changing it changes nothing in the
// store. Not thread-safe.
class Case {
 public:
  // `version` is the one that the instance pins, and has no fault.
  Case(store::InstanceRecord record, registry::VersionPtr version);

  const store::InstanceRecord& record() const { return record_; }
  const v1::Instance& instance() const { return record_.stored.instance(); }
  const Tasks& tasks() const { return record_.stored.tasks(); }
  v1::Instance& mutable_instance() { return *record_.stored.mutable_instance(); }
  Tasks& mutable_tasks() { return *record_.stored.mutable_tasks(); }

  const registry::VersionPtr& version() const { return version_; }
  const Model& model() const { return *version_->model; }
  const Monitor& monitor() const { return version_->policy->monitor(); }

  // Its position among the tasks.
  std::optional<int> FindTask(const std::string& task) const;
  std::optional<ConstraintId> FindConstraint(const std::string& id) const;

  // In any spelling of the user's id.
  bool IsHeldBy(const v1::Task& task, const std::string& user) const;
  // Whether its user is still authorized for its step.
  bool IsAuthorized(const v1::Task& task) const;

  ConstraintSet Waived() const;
  std::shared_ptr<const Model> ModelWithoutWaived() const;

  // A request with the history and the options.
  v1::CheckRequest Question() const;

  // Puts the history into a caller's question, and joins the options to those of the caller. Fails
  // if the question has a history, or the instance was ended.
  absl::Status Fill(History& history, v1::Options& options) const;

  // FAILED_PRECONDITION if it was ended.
  absl::Status RefuseIfEnded() const;

 private:
  store::InstanceRecord record_;
  registry::VersionPtr version_;
};

}  // namespace foureyes::instances
