#pragma once

#include "absl/status/statusor.h"
#include "core/base/budget.h"
#include "core/monitor/context.h"
#include "foureyes/v1/analysis.pb.h"

namespace foureyes::analysis {

// Runs the analyses, the most important first, each on a share of the budget. What that leaves open
// is reported as unknown. `needs_monitor` is what pruning found. Faulty options are
// INVALID_ARGUMENT.
absl::StatusOr<v1::Analysis> Report(const monitor::Context& context, Verdict needs_monitor,
                                    const v1::AnalysisOptions& options, Budget& budget);

}  // namespace foureyes::analysis
