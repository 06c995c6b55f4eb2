#include "server/registry/registry.h"

#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "server/telemetry/log.h"

namespace foureyes::registry {
namespace {

absl::Status CheckName(const std::string& name) {
  if (name.empty()) {
    return absl::InvalidArgumentError(
        "the schema has no name: give it `name`, in the schema or in the request");
  }
  if (name.size() > Registry::kMostNameBytes) {
    return absl::InvalidArgumentError(absl::StrCat("the name ", Quoted(name), " is longer than ",
                                                   Registry::kMostNameBytes, " bytes"));
  }
  return absl::OkStatus();
}

absl::Status Unsatisfiable(const Draft& draft) {
  const std::string& cause = draft.analysis.blockage().message();
  return absl::FailedPreconditionError(absl::StrCat("no run of schema ", Quoted(draft.name),
                                                    " can be staffed", cause.empty() ? "" : ": ",
                                                    cause));
}

}  // namespace

absl::Status Registry::Load(const BudgetSource& new_budget) {
  const std::scoped_lock lock(change_mutex_);
  FOUREYES_ASSIGN_OR_RETURN(std::vector<store::SchemaRecord> records, store_.ListSchemas());
  for (store::SchemaRecord& record : records) {
    FOUREYES_ASSIGN_OR_RETURN(const v1::Schema schema, ReadSchema(record));
    Budget budget = new_budget();
    FOUREYES_ASSIGN_OR_RETURN(auto policy, Policy::Create(schema, budget));
    catalog_.Add(std::move(record), std::move(policy));
  }
  return absl::OkStatus();
}

absl::StatusOr<Draft> Registry::Prepare(const formats::SchemaSource& source,
                                        bool allow_unsatisfiable, Budget& budget) const {
  FOUREYES_RETURN_IF_ERROR(CheckName(source.schema.name()));
  // Schema has no map fields, so equal messages have equal bytes.
  Draft draft = {.name = source.schema.name(), .content = source.schema.SerializeAsString()};
  if (const VersionPtr unchanged = FindUnchanged(draft)) {
    draft.policy = unchanged->policy;
    draft.analysis = unchanged->record.analysis;
  } else {
    FOUREYES_ASSIGN_OR_RETURN(draft.policy, Policy::Create(source.schema, budget, source.locate));
    FOUREYES_ASSIGN_OR_RETURN(draft.analysis, draft.policy->Analyze({}, budget));
  }
  if (draft.analysis.some_path() == v1::VERDICT_NO && !allow_unsatisfiable) {
    return Unsatisfiable(draft);
  }
  return draft;
}

absl::StatusOr<Registration> Registry::Commit(const Draft& draft) {
  const std::scoped_lock lock(change_mutex_);
  FOUREYES_ASSIGN_OR_RETURN(const store::Store::Added added,
                            store_.AddSchema(draft.name, draft.content, draft.analysis));
  telemetry::Log(telemetry::Level::kInfo, added.created ? "schema registered" : "schema unchanged",
                 {{"schema", draft.name},
                  {"version", added.record.version},
                  {"some_path", v1::Verdict_Name(added.record.analysis.some_path())},
                  {"every_path", v1::Verdict_Name(added.record.analysis.every_path())}});
  return Registration{catalog_.Add(added.record, draft.policy), added.created};
}

absl::StatusOr<v1::Schema> Registry::ReadSchema(const store::SchemaRecord& record) const {
  FOUREYES_ASSIGN_OR_RETURN(const std::string content,
                            store_.ReadSchema(record.name, record.version));
  v1::Schema schema;
  if (schema.ParseFromString(content)) return schema;
  return absl::DataLossError(absl::StrCat("version ", record.version, " of schema ",
                                          Quoted(record.name), " is damaged in the store"));
}

absl::Status Registry::Delete(const std::string& name) {
  const std::scoped_lock lock(change_mutex_);
  FOUREYES_RETURN_IF_ERROR(store_.DeleteSchema(name));
  catalog_.Remove(name);
  telemetry::Log(telemetry::Level::kInfo, "schema deleted", {{"schema", name}});
  return absl::OkStatus();
}

VersionPtr Registry::FindUnchanged(const Draft& draft) const {
  const absl::StatusOr<VersionPtr> latest = catalog_.Find(draft.name, 0);
  if (!latest.ok()) return nullptr;
  const absl::StatusOr<std::string> content =
      store_.ReadSchema(draft.name, (*latest)->record.version);
  return content.ok() && *content == draft.content ? *latest : nullptr;
}

}  // namespace foureyes::registry
