#pragma once

#include "server/telemetry/metrics.h"

namespace foureyes::telemetry {

// Adds Prometheus's standard process_* metrics, less those that need a /proc that is not there.
// Thread-safe.
void CollectProcessMetrics(Scrape& scrape);

}  // namespace foureyes::telemetry
