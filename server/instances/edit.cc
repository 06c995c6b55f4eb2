#include "server/instances/edit.h"

#include "absl/strings/str_cat.h"
#include "core/base/limits.h"
#include "core/base/text.h"

namespace foureyes::instances {
namespace {

// With room to spare in the 4 MiB that clients take by default.
constexpr size_t kMostInstanceMebibytes = 2;

}  // namespace

v1::AuditEntry EntryFor(const store::InstanceRecord& record, v1::AuditAction action,
                        const registry::Caller& caller) {
  const v1::Instance& instance = record.stored.instance();
  v1::AuditEntry entry;
  entry.set_action(action);
  entry.set_caller(caller.name);
  entry.set_instance(instance.id());
  entry.set_schema(instance.schema());
  entry.set_version(instance.version());
  entry.set_directory(instance.directory());
  entry.set_directory_version(record.directory_version);
  return entry;
}

v1::AuditEntry& Edit::Log(v1::AuditAction action) {
  return entry_.emplace(EntryFor(subject_.record(), action, caller_));
}

absl::Status Edit::Keep(Known known) {
  if (subject_.tasks().size() > limits::kHistory ||
      subject_.record().stored.ByteSizeLong() > kMostInstanceMebibytes << 20U) {
    return absl::FailedPreconditionError(absl::StrCat(
        "instance ", Quoted(subject_.instance().id()), " would be too large: the limit is ",
        limits::kHistory, " tasks and ", kMostInstanceMebibytes, " MiB."));
  }
  kept_ = true;
  return JudgeState(subject_, budget_, known);
}

std::optional<store::InstanceChange> Edit::TakeChange() {
  if (!entry_) return std::nullopt;
  return store::InstanceChange{&subject_.record(), kept_, std::move(entry_)};
}

}  // namespace foureyes::instances
