#include "server/store/audit_table.h"

#include <algorithm>
#include <string>

#include "core/base/status_macros.h"
#include "server/store/columns.h"

namespace foureyes::store {
namespace {

// Only the filter by instance has an index.
constexpr int64_t kMostEntriesScanned = 100'000;
// Clients refuse more than 4 MiB, unless they are told otherwise.
constexpr size_t kMostAuditPageBytes = size_t{2} << 20;

sql::Statement SelectEntries(const v1::ListAuditEntriesRequest& filter, int64_t after, int64_t end,
                             int most) {
  sql::Statement select(
      "SELECT sequence, entry FROM foureyes_audit WHERE sequence > ? AND sequence <= ?",
      {after, end});
  if (!filter.instance().empty()) select.Add(" AND instance = ?", {filter.instance()});
  if (!filter.schema().empty()) select.Add(" AND schema_name = ?", {filter.schema()});
  if (!filter.directory().empty()) select.Add(" AND directory = ?", {filter.directory()});
  if (filter.has_start_time()) select.Add(" AND entry_time >= ?", {ToMicros(filter.start_time())});
  if (filter.has_end_time()) select.Add(" AND entry_time < ?", {ToMicros(filter.end_time())});
  return select.Add(" ORDER BY sequence LIMIT ?", {most});
}

}  // namespace

absl::StatusOr<AuditTable::Page> AuditTable::List(const v1::ListAuditEntriesRequest& filter,
                                                  int most) {
  // Every entry up to this one is committed.
  FOUREYES_ASSIGN_OR_RETURN(
      sql::Rows rows, database_.Read(sql::Statement("SELECT MAX(sequence) FROM foureyes_audit")));
  const int64_t last = rows[0][0].number;
  const auto after = static_cast<int64_t>(std::min<uint64_t>(filter.after_sequence(), last));
  const int64_t end =
      filter.instance().empty() ? std::min(last, after + kMostEntriesScanned) : last;
  FOUREYES_ASSIGN_OR_RETURN(rows, database_.Read(SelectEntries(filter, after, end, most + 1)));

  Page page;
  if (end < last) page.resume_after = end;
  size_t bytes = 0;
  for (const sql::Row& row : rows) {
    bytes += row[1].bytes.size();
    if (!page.entries.empty() &&
        (std::ssize(page.entries) == most || bytes > kMostAuditPageBytes)) {
      page.resume_after = page.entries.back().sequence();
      break;
    }
    FOUREYES_RETURN_IF_ERROR(ParseStored(row[1].bytes, "audit entry", std::to_string(row[0].number),
                                         page.entries.emplace_back()));
  }
  return page;
}

}  // namespace foureyes::store
