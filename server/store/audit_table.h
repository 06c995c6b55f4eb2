#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "foureyes/v1/audit_service.pb.h"
#include "server/store/database.h"

namespace foureyes::store {

// Reads the audit log, which transactions write. Thread-safe.
class AuditTable {
 public:
  struct Page {
    std::vector<v1::AuditEntry> entries;
    // Where to go on, unless the log ended.
    std::optional<uint64_t> resume_after;
  };

  explicit AuditTable(Database& database) : database_(database) {}

  // At most `most` entries that pass the filters, oldest first. The work for one page is bounded,
  // so it may be short. It disregards the request's `page_size` and `page_token`.
  absl::StatusOr<Page> List(const v1::ListAuditEntriesRequest& filter, int most);

 private:
  Database& database_;
};

}  // namespace foureyes::store
