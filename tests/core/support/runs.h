#pragma once

#include <set>
#include <string>

#include "absl/strings/str_join.h"
#include "core/flow/node.h"
#include "core/model/model.h"

namespace foureyes::testing {

inline void AddRuns(const Model& model, const flow::Term& rest, const std::string& past, int more,
                    std::set<std::string>& runs) {
  if (rest->may_end()) runs.insert(past.empty() ? "-" : past);
  if (more == 0) return;
  for (const SlotId slot : rest->first()) {
    AddRuns(model, rest->After(slot), past + model.steps[model.step_of_slot[slot]].id, more - 1,
            runs);
  }
}

// The runs of at most `longest` steps, in order, as in "- ab abc". The empty run is "-".
inline std::string RunsOf(const Model& model, int longest = 4) {
  std::set<std::string> runs;
  AddRuns(model, model.flow, "", longest, runs);
  return absl::StrJoin(runs, " ");
}

}  // namespace foureyes::testing
