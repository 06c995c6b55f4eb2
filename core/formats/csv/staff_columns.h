#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "core/formats/csv/staff_table.h"

namespace foureyes::formats {

// What each column of a table of people means.
struct StaffColumns {
  std::optional<int> user;
  std::optional<int> roles;
  std::optional<int> manager;
  // Whether the user still works here.
  std::vector<int> statuses;
  std::optional<int> absent;
  // Whether one of those is meant to say who is absent.
  bool tells_absences = false;
  // With the attribute's name: that of the column in lower case, with "_" for spaces.
  std::vector<std::pair<int, std::string>> attributes;
};

// The names that may be in the header.
std::vector<std::string> KnownStaffColumns(const StaffTableOptions& options);

// Fails if there is no column of users, or none for a name in `options`.
absl::StatusOr<StaffColumns> FindStaffColumns(const TableReader& table,
                                              const StaffTableOptions& options,
                                              std::vector<std::string>& warnings);

}  // namespace foureyes::formats
