#include "server/registry/catalog.h"

#include <mutex>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/text.h"

namespace foureyes::registry {
namespace {

constexpr telemetry::MetricName kSchemas = {"foureyes_schemas", "Registered schemas."};
constexpr telemetry::MetricName kLatestVersion = {"foureyes_schema_version",
                                                  "The latest version of a schema."};
constexpr telemetry::MetricName kConstraints = {"foureyes_schema_constraints",
                                                "Constraints in the latest version."};
constexpr telemetry::MetricName kPruned = {
    "foureyes_schema_pruned_constraints",
    "Constraints in the latest version that authorized users cannot violate."};

// A suggestion compares with every name, on a serving thread.
constexpr size_t kMostNamesToSuggestFrom = 100;

}  // namespace

absl::StatusOr<VersionPtr> Catalog::Find(std::string_view name, uint32_t version) const {
  const std::shared_lock lock(mutex_);
  const auto schema = schemas_.find(name);
  if (schema == schemas_.end()) return store::NoSuchSchema(name, 0, SuggestName(name));
  const Versions& versions = schema->second;
  const auto& [latest_number, latest] = *versions.rbegin();
  if (version == 0) return latest;
  if (const auto found = versions.find(version); found != versions.end()) return found->second;
  return store::NoSuchSchema(name, version, absl::StrCat(" The latest is ", latest_number, "."));
}

std::vector<VersionPtr> Catalog::Latest(std::string_view after, size_t most) const {
  const std::shared_lock lock(mutex_);
  std::vector<VersionPtr> latest;
  for (auto it = schemas_.upper_bound(after); it != schemas_.end() && latest.size() < most; ++it) {
    latest.push_back(it->second.rbegin()->second);
  }
  return latest;
}

VersionPtr Catalog::Add(store::SchemaRecord record, std::shared_ptr<const Policy> policy) {
  const auto version = std::make_shared<Version>(
      Version{std::move(record), std::move(policy), std::make_shared<telemetry::DecisionCounts>()});
  const std::scoped_lock lock(mutex_);
  Versions& versions = schemas_[version->record.name];
  if (!versions.empty()) version->decisions = versions.begin()->second->decisions;
  return versions.try_emplace(version->record.version, version).first->second;
}

void Catalog::Remove(const std::string& name) {
  std::unique_lock lock(mutex_);
  const auto removed = schemas_.extract(name);
  // Freeing a large schema takes long.
  lock.unlock();
}

void Catalog::Collect(telemetry::Scrape& scrape) const {
  const std::vector<VersionPtr> latest = Latest();
  scrape.AddGauge(kSchemas, {}, static_cast<double>(latest.size()));
  for (const VersionPtr& version : latest) {
    const store::SchemaRecord& record = version->record;
    const telemetry::Labels labels = {{.name = "schema", .value = record.name}};
    scrape.AddGauge(kLatestVersion, labels, record.version);
    scrape.AddGauge(kConstraints, labels, record.analysis.constraints());
    scrape.AddGauge(kPruned, labels, record.analysis.pruned_constraints_size());
    version->decisions->Collect(record.name, scrape);
  }
}

std::string Catalog::SuggestName(std::string_view name) const {
  if (schemas_.size() > kMostNamesToSuggestFrom) return "";
  std::vector<std::string_view> names;
  names.reserve(schemas_.size());
  for (const auto& [known, versions] : schemas_) names.push_back(known);
  return DidYouMean(name, names);
}

}  // namespace foureyes::registry
