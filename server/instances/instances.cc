#include "server/instances/instances.h"

#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "server/instances/terms.h"
#include "server/registry/input.h"
#include "server/store/columns.h"

namespace foureyes::instances {
namespace {

using registry::Caller;
using registry::VersionPtr;
using store::InstanceRecord;

// Each lost attempt means that another call won, so this is also how many may race for one
// instance and all be answered.
constexpr int kMostAttempts = 200;
constexpr int kRestatedAtOnce = 64;

constexpr telemetry::MetricName kConflicts = {
    "foureyes_instance_conflicts_total",
    "Decisions that were made again, because the instance or its directory changed meanwhile."};

InstanceRecord NewRecord(const v1::StartInstanceRequest& request,
                         const store::SchemaRecord& schema) {
  InstanceRecord record;
  *record.stored.mutable_initial_options() = Canonical(request.options());
  v1::Instance& instance = *record.stored.mutable_instance();
  instance.set_id(request.instance());
  instance.set_schema(schema.name);
  instance.set_version(schema.version);
  instance.set_directory(schema.directory);
  *instance.mutable_start_time() = store::Now();
  return record;
}

absl::Status CheckSameStart(const v1::StartInstanceRequest& request,
                            const store::StoredInstance& stored) {
  const v1::Instance& instance = stored.instance();
  const bool same_rules = instance.schema() == request.schema() &&
                          (request.version() == 0 || request.version() == instance.version());
  if (same_rules && Canonical(request.options()).SerializeAsString() ==
                        stored.initial_options().SerializeAsString()) {
    return absl::OkStatus();
  }
  return absl::AlreadyExistsError(absl::StrCat(
      "instance ", Quoted(instance.id()), " exists, on version ", instance.version(), " of schema ",
      Quoted(instance.schema()), same_rules ? ", and was started with other options." : "."));
}

// An older version may lack a rule that has been added since.
absl::Status CheckIsLatest(const store::SchemaRecord& schema, registry::Registry& registry) {
  FOUREYES_ASSIGN_OR_RETURN(const VersionPtr latest, registry.Find(schema.name, 0));
  if (latest->record.version == schema.version) return absl::OkStatus();
  return absl::PermissionDeniedError(
      absl::StrCat("the latest version of schema ", Quoted(schema.name), " is ",
                   latest->record.version, ". Starting an older one needs the right \"admin\"."));
}

}  // namespace

absl::StatusOr<InstanceRecord> Instances::ReadRecord(const std::string& id) {
  FOUREYES_RETURN_IF_ERROR(registry::CheckRequired("instance", id));
  FOUREYES_ASSIGN_OR_RETURN(InstanceRecord record, table_.Read(id));
  if (record.revision != 0) return record;
  return absl::NotFoundError("instance " + Quoted(id) + " has not been started, or has expired.");
}

absl::StatusOr<VersionPtr> Instances::VersionOf(const InstanceRecord& record) {
  const v1::Instance& instance = record.stored.instance();
  return registry_.Find(instance.schema(), instance.version(), record.directory_version);
}

absl::StatusOr<Case> Instances::Read(const std::string& id) {
  FOUREYES_ASSIGN_OR_RETURN(InstanceRecord record, ReadRecord(id));
  FOUREYES_ASSIGN_OR_RETURN(VersionPtr version, VersionOf(record));
  FOUREYES_RETURN_IF_ERROR(version->fault);
  return Case(std::move(record), std::move(version));
}

absl::Status Instances::Persist(const Caller& caller,
                                absl::FunctionRef<absl::StatusOr<bool>()> attempt) {
  for (int lost = 0; lost < kMostAttempts; ++lost) {
    FOUREYES_ASSIGN_OR_RETURN(const bool done, attempt());
    if (done) return absl::OkStatus();
    conflicts_.Add();
    if (caller.interrupted()) break;
    // Reading the instance again does not show that its schema was deleted.
    if (lost == 1) FOUREYES_RETURN_IF_ERROR(registry_.Sync());
  }
  return absl::AbortedError("other changes to the instance kept coming first. Try again.");
}

absl::StatusOr<bool> Instances::Commit(Edit& edit) {
  const std::optional<store::InstanceChange> change = edit.TakeChange();
  return change ? table_.Commit(*change) : true;
}

absl::Status Instances::Change(const std::string& id, const Caller& caller,
                               absl::FunctionRef<absl::Status(Edit&)> decide) {
  return Persist(caller, [&]() -> absl::StatusOr<bool> {
    FOUREYES_ASSIGN_OR_RETURN(Case subject, Read(id));
    Edit edit(std::move(subject), caller);
    FOUREYES_RETURN_IF_ERROR(decide(edit));
    return Commit(edit);
  });
}

absl::StatusOr<v1::StartInstanceResponse> Instances::Start(const v1::StartInstanceRequest& request,
                                                           const Caller& caller) {
  FOUREYES_RETURN_IF_ERROR(registry::CheckRequired("instance", request.instance()));
  FOUREYES_RETURN_IF_ERROR(registry::CheckRequired("schema", request.schema()));
  v1::StartInstanceResponse response;
  FOUREYES_RETURN_IF_ERROR(Persist(caller, [&] { return TryToStart(request, caller, response); }));
  response.set_version(response.instance().version());
  return response;
}

absl::StatusOr<bool> Instances::TryToStart(const v1::StartInstanceRequest& request,
                                           const Caller& caller,
                                           v1::StartInstanceResponse& response) {
  FOUREYES_ASSIGN_OR_RETURN(InstanceRecord record, table_.Read(request.instance()));
  response.set_created(record.revision == 0);
  if (!response.created()) {
    FOUREYES_RETURN_IF_ERROR(CheckSameStart(request, record.stored));
    Budget budget = caller.new_budget();
    if (record.stale()) FOUREYES_RETURN_IF_ERROR(Rejudge(record, budget));
    *response.mutable_instance() = record.stored.instance();
    return true;
  }
  // A pin lasts, so "the latest" must not be that of a moment ago.
  FOUREYES_RETURN_IF_ERROR(registry_.Sync());
  FOUREYES_ASSIGN_OR_RETURN(const VersionPtr version,
                            registry_.Find(request.schema(), request.version()));
  FOUREYES_RETURN_IF_ERROR(version->fault);
  if (!caller.is_admin) {
    FOUREYES_RETURN_IF_ERROR(CheckNoLooser(request.options(), *version->model));
    if (request.version() != 0) FOUREYES_RETURN_IF_ERROR(CheckIsLatest(version->record, registry_));
  }
  Edit edit(Case(NewRecord(request, version->record), version), caller);
  FOUREYES_RETURN_IF_ERROR(
      AdoptOptions(edit, request.options(), edit.Log(v1::AUDIT_ACTION_START_INSTANCE)));
  *response.mutable_instance() = edit.subject().instance();
  return Commit(edit);
}

absl::StatusOr<store::StoredInstance> Instances::Get(const std::string& id, const Caller& caller) {
  FOUREYES_ASSIGN_OR_RETURN(InstanceRecord record, ReadRecord(id));
  if (!HasCertainState(record)) {
    Budget budget = caller.new_budget();
    FOUREYES_RETURN_IF_ERROR(Rejudge(record, budget));
  }
  return std::move(record.stored);
}

absl::StatusOr<v1::Instance> Instances::End(const v1::EndInstanceRequest& request,
                                            const Caller& caller) {
  FOUREYES_RETURN_IF_ERROR(
      registry::CheckLength("reason", request.reason(), registry::kMostReasonBytes));
  InstanceRecord record;
  FOUREYES_RETURN_IF_ERROR(Persist(caller, [&]() -> absl::StatusOr<bool> {
    FOUREYES_ASSIGN_OR_RETURN(record, ReadRecord(request.instance()));
    v1::Instance& instance = *record.stored.mutable_instance();
    if (instance.state() == v1::INSTANCE_STATE_ENDED) return true;
    instance.set_state(v1::INSTANCE_STATE_ENDED);
    instance.clear_message();
    *instance.mutable_end_time() = store::Now();
    v1::AuditEntry entry = EntryFor(record, v1::AUDIT_ACTION_END_INSTANCE, caller);
    entry.set_justification(request.reason());
    return table_.Commit({.record = &record, .entry = std::move(entry)});
  }));
  return record.stored.instance();
}

absl::Status Instances::Rejudge(InstanceRecord& record, Budget& budget) {
  FOUREYES_ASSIGN_OR_RETURN(const VersionPtr version, VersionOf(record));
  absl::Status status = version->fault;
  if (status.ok()) {
    Case subject(record, version);
    status = JudgeState(subject, budget);
    record = subject.record();
  }
  if (!status.ok()) {
    SetUnknown(*record.stored.mutable_instance(), std::string(status.message()));
    record.stored.mutable_instance()->set_directory_version(record.directory_version);
  }
  return absl::OkStatus();
}

absl::Status Instances::RestateStale(const Caller& caller) {
  while (!caller.interrupted()) {
    FOUREYES_ASSIGN_OR_RETURN(std::vector<InstanceRecord> records,
                              table_.ListStale(kRestatedAtOnce));
    if (records.empty()) break;
    size_t judged = 0;
    for (; judged < records.size(); ++judged) {
      Budget budget = caller.new_budget();
      FOUREYES_RETURN_IF_ERROR(Rejudge(records[judged], budget));
      // It may have had less than its time, and is better left stale than stored as unknown.
      if (caller.interrupted()) break;
    }
    FOUREYES_RETURN_IF_ERROR(table_.Restate(std::span(records).first(judged)));
  }
  return absl::OkStatus();
}

void Instances::Collect(telemetry::Scrape& scrape) const {
  scrape.AddCounter(kConflicts, {}, conflicts_);
}

}  // namespace foureyes::instances
