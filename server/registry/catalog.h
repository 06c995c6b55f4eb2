#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <shared_mutex>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "core/policy.h"
#include "server/store/store.h"
#include "server/telemetry/decision_counts.h"
#include "server/telemetry/metrics.h"

namespace foureyes::registry {

// One version of a schema, ready for questions.
struct Version {
  store::SchemaRecord record;
  std::shared_ptr<const Policy> policy;
  // Shared by all versions of the schema.
  std::shared_ptr<telemetry::DecisionCounts> decisions;
};

// Keeps a version alive for a call that has begun, even if the schema is deleted meanwhile.
using VersionPtr = std::shared_ptr<const Version>;

// The versions that this server holds in memory. Thread-safe. Readers do not wait for each other,
// and a writer holds them up only to link or unlink an entry.
class Catalog {
 public:
  // Version 0 means the latest. Fails with NOT_FOUND. It allocates nothing when it succeeds.
  absl::StatusOr<VersionPtr> Find(std::string_view name, uint32_t version) const;

  // The latest version of each of the first `most` schemas whose names come after `after`.
  std::vector<VersionPtr> Latest(std::string_view after = "", size_t most = SIZE_MAX) const;

  // If that version is here already, it stays and is returned.
  VersionPtr Add(store::SchemaRecord record, std::shared_ptr<const Policy> policy);

  void Remove(const std::string& name);

  void Collect(telemetry::Scrape& scrape) const;

 private:
  // Never empty.
  using Versions = std::map<uint32_t, VersionPtr>;

  // Needs the lock.
  std::string SuggestName(std::string_view name) const;

  mutable std::shared_mutex mutex_;
  std::map<std::string, Versions, std::less<>> schemas_;
};

}  // namespace foureyes::registry
