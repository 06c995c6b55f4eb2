#include "server/telemetry/decision_counts.h"

#include "absl/strings/ascii.h"
#include "absl/strings/strip.h"

namespace foureyes::telemetry {
namespace {

Labels DecisionLabels(const std::string& schema, v1::Reason reason) {
  const bool allow = reason == v1::REASON_UNSPECIFIED;
  const char* refusal = reason == v1::REASON_BUDGET_EXHAUSTED ? "unknown" : "deny";
  const std::string why =
      absl::AsciiStrToLower(absl::StripPrefix(v1::Reason_Name(reason), "REASON_"));
  return {{"schema", schema},
          {"decision", allow ? "allow" : refusal},
          {"reason", allow ? "none" : why}};
}

}  // namespace

void DecisionCounts::Collect(const MetricName& metric, const std::string& schema,
                             Scrape& scrape) const {
  for (int reason = 0; reason < v1::Reason_ARRAYSIZE; ++reason) {
    scrape.AddCounter(metric, DecisionLabels(schema, static_cast<v1::Reason>(reason)),
                      by_reason_[reason]);
  }
}

}  // namespace foureyes::telemetry
