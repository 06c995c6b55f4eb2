#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "core/base/user_relation.h"

namespace foureyes::solver {

// The users grouped by the value that a relation on values gives them.
class Attribute {
 public:
  Attribute(const UserRelation& relation, int user_count);

  int32_t ValueOf(UserId user) const { return relation_.ValueOf(user); }
  // Ascending. The value may be UserRelation::kNoValue.
  std::span<const UserId> UsersWith(int32_t value) const {
    return {users_.data() + starts_[value + 1], users_.data() + starts_[value + 2]};
  }
  // Values are below this.
  int32_t value_count() const { return static_cast<int32_t>(starts_.size()) - 3; }

 private:
  const UserRelation& relation_;
  std::vector<int32_t> starts_;
  std::vector<UserId> users_;
};

// Makes each attribute once, when it is first needed. The relations must outlive it.
class Attributes {
 public:
  explicit Attributes(int user_count) : user_count_(user_count) {}

  // Null unless the relation is on values. Relations on the same values share an attribute.
  const Attribute* Of(const UserRelation* relation);

  // Whether both users of every pair have the same value, as when managers are in the departments
  // of their staff.
  bool IsKeptBy(const Attribute& attribute, const UserRelation& pairs);

 private:
  int user_count_;
  std::vector<std::pair<const UserRelation*, const Attribute*>> known_;
  std::vector<std::unique_ptr<Attribute>> attributes_;
  std::map<std::pair<const Attribute*, const UserRelation*>, bool> kept_;
};

}  // namespace foureyes::solver
