#pragma once

#include <string>

#include "absl/strings/str_cat.h"
#include "core/formats/logs/read_log.h"

namespace foureyes::formats {

// "case: activity/user activity/user; case: ...", or the error.
inline std::string Summary(const absl::StatusOr<EventLog>& log) {
  if (!log.ok()) return std::string(log.status().message());
  std::string text;
  for (const EventLog::Case& entry : log->cases) {
    absl::StrAppend(&text, text.empty() ? "" : "; ", entry.id, ":");
    for (const EventLog::Execution& execution : entry.executions) {
      absl::StrAppend(&text, " ", log->activities[execution.activity], "/",
                      execution.user == EventLog::kNoUser ? "?" : log->users[execution.user]);
    }
  }
  return text;
}

inline std::string SummaryOf(const std::string& bytes, const LogOptions& options = {}) {
  return Summary(ReadLog(bytes, "log", options));
}

}  // namespace foureyes::formats
