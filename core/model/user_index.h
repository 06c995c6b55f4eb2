#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "core/base/ids.h"

namespace foureyes {

// Numbers users, so that two spellings of one id are one person: ids are compared after Unicode
// normalization and, unless case-sensitive, case folding. Const calls are thread-safe.
class UserIndex {
 public:
  explicit UserIndex(bool case_sensitive) : case_sensitive_(case_sensitive) {}

  void Reserve(int users);

  // Returns the new user's number, or nothing if that person is there already.
  std::optional<UserId> Add(std::string_view id);

  std::optional<UserId> Find(std::string_view id) const;

  // Equal for exactly the ids that name one person, known or not.
  std::string Key(std::string_view id) const;

  // As the schema spells it.
  const std::string& id(UserId user) const { return ids_[user]; }
  int size() const { return static_cast<int>(ids_.size()); }

 private:
  bool case_sensitive_;
  std::vector<std::string> ids_;
  absl::flat_hash_map<std::string, UserId> by_key_;
};

}  // namespace foureyes
