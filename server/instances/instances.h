#pragma once

#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "foureyes/v1/instance_service.pb.h"
#include "server/instances/edit.h"
#include "server/registry/registry.h"

namespace foureyes::instances {

// Makes decisions about instances atomic without holding a lock while it solves: it reads, decides,
// and commits only if the instance and its directory are still the same. If not, it starts over.
// Thread-safe. Every call may block, and fails as instance_service.proto says.
class Instances {
 public:
  // Both must outlive it.
  Instances(store::InstanceTable& table, registry::Registry& registry)
      : table_(table), registry_(registry) {}

  // The instance as it is now, under the current directory.
  absl::StatusOr<Case> Read(const std::string& id);

  // `decide` may run several times. What the last run asked for is durable when this returns.
  absl::Status Change(const std::string& id, const registry::Caller& caller,
                      absl::FunctionRef<absl::Status(Edit&)> decide);

  absl::StatusOr<v1::StartInstanceResponse> Start(const v1::StartInstanceRequest& request,
                                                  const registry::Caller& caller);

  // These two also work when the instance's schema is gone or unusable.
  absl::StatusOr<store::StoredInstance> Get(const std::string& id, const registry::Caller& caller);
  absl::StatusOr<v1::Instance> End(const v1::EndInstanceRequest& request,
                                   const registry::Caller& caller);

  // Judges and stores the states of the instances whose directory has changed, until there is none
  // left or the caller is interrupted.
  absl::Status RestateStale(const registry::Caller& caller);

  // Sets the record's state by the current directory. Fails only if the store does.
  absl::Status Rejudge(store::InstanceRecord& record, Budget& budget);

  void Collect(telemetry::Scrape& scrape) const;

 private:
  // Repeats `attempt` until it returns true.
  absl::Status Persist(const registry::Caller& caller,
                       absl::FunctionRef<absl::StatusOr<bool>()> attempt);
  absl::StatusOr<store::InstanceRecord> ReadRecord(const std::string& id);
  absl::StatusOr<registry::VersionPtr> VersionOf(const store::InstanceRecord& record);
  absl::StatusOr<bool> Commit(Edit& edit);
  absl::StatusOr<bool> TryToStart(const v1::StartInstanceRequest& request,
                                  const registry::Caller& caller,
                                  v1::StartInstanceResponse& response);

  store::InstanceTable& table_;
  registry::Registry& registry_;
  telemetry::Counter conflicts_;
};

}  // namespace foureyes::instances
