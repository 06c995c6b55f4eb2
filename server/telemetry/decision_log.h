#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/statusor.h"
#include "foureyes/v1/monitor_service.pb.h"
#include "server/telemetry/line_file.h"

namespace foureyes::telemetry {

// One line of JSON for each decision of Check and BatchCheck. It never blocks, so unlike the audit
// log it can lose lines, which it counts. Thread-safe.
class DecisionLog {
 public:
  struct Entry {
    const v1::CheckRequest& request;
    const v1::CheckResponse& response;
    // The request names none if it is about an instance.
    std::string_view schema;
    std::string_view caller;
    // The caller's header. It is left out unless it has the form of W3C Trace Context.
    std::string_view traceparent;
  };

  // Fails as LineFile::Open does.
  static absl::StatusOr<std::unique_ptr<DecisionLog>> Open(const std::string& path);

  explicit DecisionLog(std::unique_ptr<LineFile> file) : file_(std::move(file)) {}

  void Record(const Entry& entry);

  void Collect(Scrape& scrape) const;

 private:
  std::unique_ptr<LineFile> file_;
};

}  // namespace foureyes::telemetry
