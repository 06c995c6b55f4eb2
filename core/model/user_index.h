#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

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

  // Sets each of `users` to the number of the id at its position, or to kNobody. In a large
  // directory a lookup mostly waits for memory, and here the waits overlap.
  void FindAll(std::span<const std::string_view> ids, std::span<UserId> users) const;

  // Equal for exactly the ids that name one person, known or not.
  std::string Key(std::string_view id) const;

  // As the schema spells it.
  const std::string& id(UserId user) const { return ids_[user]; }
  int size() const { return static_cast<int>(ids_.size()); }

 private:
  struct Entry {
    // Of the user's key.
    uint32_t hash = 0;
    UserId user = kNobody;
  };

  uint32_t HashOf(std::string_view id) const;
  // The position of the id's entry, or of the empty one where it belongs.
  size_t PositionOf(std::string_view id, uint32_t hash) const;
  size_t Wrapped(size_t position) const { return position & (table_.size() - 1); }

  bool case_sensitive_;
  std::vector<std::string> ids_;
  // Open addressing, at most half full. Unlike a library's map it keeps no second copy of each id,
  // and lets FindAll fetch ahead.
  std::vector<Entry> table_ = std::vector<Entry>(1);
};

}  // namespace foureyes
