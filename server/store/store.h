#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "foureyes/v1/analysis.pb.h"

namespace foureyes::store {

// One version of a schema, without its content.
struct SchemaRecord {
  std::string name;
  uint32_t version = 0;
  v1::Analysis analysis;
  absl::Time create_time;
};

// What the server must not forget. Thread-safe, and each call is atomic. A call may block, so
// serving threads never make one.
class Store {
 public:
  struct Added {
    SchemaRecord record;
    // False if the latest version had this content already: `record` is then that version's.
    bool created = false;
  };

  virtual ~Store() = default;

  // Adds `content`, a serialized Schema, as the next version of `name`. Versions count from 1, and
  // a name never uses a number twice, even after DeleteSchema.
  virtual absl::StatusOr<Added> AddSchema(const std::string& name, const std::string& content,
                                          const v1::Analysis& analysis) = 0;

  // Fails with NOT_FOUND.
  virtual absl::StatusOr<std::string> ReadSchema(const std::string& name, uint32_t version) = 0;

  // Every version of every schema, by name and then by version.
  virtual absl::StatusOr<std::vector<SchemaRecord>> ListSchemas() = 0;

  // Removes all versions. Fails with NOT_FOUND.
  virtual absl::Status DeleteSchema(const std::string& name) = 0;
};

// The NOT_FOUND for a schema, or for one version of it. `hint` follows the sentence.
absl::Status NoSuchSchema(std::string_view name, uint32_t version = 0, std::string_view hint = "");

}  // namespace foureyes::store
