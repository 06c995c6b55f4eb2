#include "core/solver/links/attributes.h"

#include <algorithm>
#include <numeric>

namespace foureyes::solver {

// A counting sort, in which the counts sit far enough to the right to end up as the starts.
Attribute::Attribute(const UserRelation& relation, int user_count)
    : relation_(relation), users_(user_count) {
  int32_t highest = UserRelation::kNoValue;
  for (UserId user = 0; user < user_count; ++user) highest = std::max(highest, ValueOf(user));
  starts_.resize(highest + 4);
  for (UserId user = 0; user < user_count; ++user) ++starts_[ValueOf(user) + 3];
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  for (UserId user = 0; user < user_count; ++user) users_[starts_[ValueOf(user) + 2]++] = user;
}

const Attribute* Attributes::Of(const UserRelation* relation) {
  if (relation == nullptr || relation->kind() == UserRelation::Kind::kPairs) return nullptr;
  for (const auto& [other, attribute] : known_) {
    if (other == relation) return attribute;
  }
  for (const std::unique_ptr<Attribute>& attribute : attributes_) {
    UserId user = 0;
    while (user < user_count_ && attribute->ValueOf(user) == relation->ValueOf(user)) ++user;
    if (user == user_count_) return known_.emplace_back(relation, attribute.get()).second;
  }
  attributes_.push_back(std::make_unique<Attribute>(*relation, user_count_));
  return known_.emplace_back(relation, attributes_.back().get()).second;
}

bool Attributes::IsKeptBy(const Attribute& attribute, const UserRelation& pairs) {
  const auto [entry, is_new] = kept_.try_emplace({&attribute, &pairs}, true);
  bool& kept = entry->second;
  for (UserId from = 0; is_new && kept && from < user_count_; ++from) {
    const int32_t value = attribute.ValueOf(from);
    kept = std::ranges::all_of(pairs.Successors(from), [&](UserId to) {
      return value != UserRelation::kNoValue && attribute.ValueOf(to) == value;
    });
  }
  return kept;
}

}  // namespace foureyes::solver
