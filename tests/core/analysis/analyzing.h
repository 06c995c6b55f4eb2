#pragma once

#include <gmock/gmock.h>

#include <array>
#include <string>
#include <vector>

#include "core/formats/read_schema.h"
#include "tests/core/support/random_schema.h"
#include "tests/core/support/schemas.h"

// What the tests of the analyses share.
namespace foureyes::testing {

inline constexpr Forms kAllForms{.branches = true, .loops = true, .relations = true, .times = true};

inline v1::Analysis Analyzed(const v1::Schema& schema, const v1::AnalysisOptions& options) {
  Budget budget;
  return PolicyOf(schema)->Analyze(options, budget).value();
}

// A mode by turns, and mostly a history with other options.
inline v1::AnalysisOptions RandomSituation(Dice& dice, const v1::Schema& schema) {
  constexpr std::array kModes = {v1::MODE_EVERY_PATH, v1::MODE_SOME_PATH, v1::MODE_GUARANTEED};
  const BruteForce model(schema);
  const v1::Mode mode = kModes[dice.Between(0, 2)];
  const v1::CheckRequest request = RandomRequest(dice, schema, model, mode);
  v1::AnalysisOptions options;
  options.mutable_options()->set_mode(mode);
  if (dice.Percent(60) && model.Check(request) != "INVALID") {
    *options.mutable_history() = request.history();
    *options.mutable_options() = request.options();
  }
  return options;
}

inline bool IsCompletable(const v1::Schema& schema, const v1::AnalysisOptions& options) {
  return BruteForce(schema).IsCompletable(EntriesOf(options.history()), options.options());
}

// The items whose bits are set.
inline std::vector<std::string> Subset(const std::vector<std::string>& items, unsigned bits) {
  std::vector<std::string> subset;
  for (size_t i = 0; i < items.size(); ++i) {
    if (((bits >> i) & 1U) != 0) subset.push_back(items[i]);
  }
  return subset;
}

template <typename Messages>
std::vector<std::string> IdsOf(const Messages& messages) {
  std::vector<std::string> ids;
  for (const auto& message : messages) ids.push_back(message.id());
  return ids;
}

template <typename Ids>
v1::Schema WithoutConstraints(v1::Schema schema, const Ids& ids) {
  auto& constraints = *schema.mutable_constraints();
  for (const std::string& id : ids)
    constraints.erase(std::ranges::find(constraints, id, &v1::Constraint::id));
  return schema;
}

}  // namespace foureyes::testing
