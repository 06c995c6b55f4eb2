#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <string>

#include "absl/status/statusor.h"
#include "core/base/budget.h"
#include "core/formats/read_schema.h"
#include "server/registry/catalog.h"
#include "server/store/store.h"

namespace foureyes::registry {

// Makes the budget for analyzing one schema.
using BudgetSource = std::function<Budget()>;

// A schema that has passed every check and is not registered yet.
struct Draft {
  std::string name;
  // The serialized Schema.
  std::string content;
  std::shared_ptr<const Policy> policy;
  v1::Analysis analysis;
};

struct Registration {
  VersionPtr version;
  // False if the latest version had this content already.
  bool created = false;
};

// Registers and deletes schemas, and keeps the catalog in step with the store. Thread-safe. Every
// call but catalog() may block, and passes on the store's failures.
class Registry {
 public:
  static constexpr size_t kMostNameBytes = 256;

  // `store` must outlive the registry.
  explicit Registry(store::Store& store) : store_(store) {}

  // Brings what the store holds into the catalog.
  absl::Status Load(const BudgetSource& new_budget);

  const Catalog& catalog() const { return catalog_; }

  // The slow half of a registration, which changes nothing. Fails with INVALID_ARGUMENT for a
  // faulty schema, and with FAILED_PRECONDITION for one that no run can staff.
  absl::StatusOr<Draft> Prepare(const formats::SchemaSource& source, bool allow_unsatisfiable,
                                Budget& budget) const;

  // The quick half. Questions see the version as soon as this returns.
  absl::StatusOr<Registration> Commit(const Draft& draft);

  // Fails with NOT_FOUND if the schema has been deleted since.
  absl::StatusOr<v1::Schema> ReadSchema(const store::SchemaRecord& record) const;

  // Fails with NOT_FOUND.
  absl::Status Delete(const std::string& name);

 private:
  // The latest version if it has the draft's content, or else null.
  VersionPtr FindUnchanged(const Draft& draft) const;

  store::Store& store_;
  // Makes changes reach the catalog in the order in which they reach the store.
  std::mutex change_mutex_;
  Catalog catalog_;
};

}  // namespace foureyes::registry
