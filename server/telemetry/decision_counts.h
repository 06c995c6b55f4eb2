#pragma once

#include <array>
#include <string>

#include "foureyes/v1/decision.pb.h"
#include "server/telemetry/metrics.h"

namespace foureyes::telemetry {

// The decisions given for one schema, by reason. Thread-safe.
class DecisionCounts {
 public:
  // The reason tells the decision: an allow has none.
  void Count(v1::Reason reason) { by_reason_[reason].Add(); }

  void Collect(const MetricName& metric, const std::string& schema, Scrape& scrape) const;

 private:
  std::array<Counter, v1::Reason_ARRAYSIZE> by_reason_;
};

}  // namespace foureyes::telemetry
