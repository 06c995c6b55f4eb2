#pragma once

#include <optional>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "core/base/budget.h"
#include "server/instances/case.h"
#include "server/instances/state.h"
#include "server/registry/caller.h"

namespace foureyes::instances {

// An entry about this instance, under the directory version that the record rests on.
v1::AuditEntry EntryFor(const store::InstanceRecord& record, v1::AuditAction action,
                        const registry::Caller& caller);

// One attempt at a call that may change an instance. It is thrown away, and made again, if another
// change comes first. Unless Log is called, nothing is written. Not thread-safe.
class Edit {
 public:
  // `caller` must outlive it.
  Edit(Case subject, const registry::Caller& caller)
      : subject_(std::move(subject)), caller_(caller), budget_(caller.new_budget()) {}

  Case& subject() { return subject_; }
  Budget& budget() { return budget_; }
  const std::string& caller() const { return caller_.name; }

  // Starts the attempt's audit entry.
  v1::AuditEntry& Log(v1::AuditAction action);

  // Judges the state of the changed subject, and has it stored. Fails as JudgeState does, and with
  // FAILED_PRECONDITION if the instance has grown too large.
  absl::Status Keep(Known known = Known::kNothing);

  // What to commit, if anything. It points into the edit.
  std::optional<store::InstanceChange> TakeChange();

 private:
  Case subject_;
  const registry::Caller& caller_;
  Budget budget_;
  std::optional<v1::AuditEntry> entry_;
  bool kept_ = false;
};

}  // namespace foureyes::instances
