#include "core/formats/csv/staff_columns.h"

#include <set>
#include <span>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"

namespace foureyes::formats {
namespace {

// A column with a meaning of its own.
struct StaffField {
  std::optional<int> StaffColumns::* column;
  // The option that names it, if there is one.
  std::string StaffTableOptions::* chosen;
  // The likeliest first.
  const char* usual_names;
};

constexpr StaffField kStaffFields[] = {
    {&StaffColumns::user, &StaffTableOptions::user_column,
     "user,user id,username,login,id,employee id,employee number,personnel number,email"},
    {&StaffColumns::roles, &StaffTableOptions::roles_column, "roles,role,groups,group"},
    {&StaffColumns::manager, &StaffTableOptions::manager_column,
     "manager id,manager,reports to,supervisor id,supervisor,manager email"},
    {&StaffColumns::absent, nullptr, "absent,on leave"},
};

constexpr const char* kStatusNames[] = {"status", "employment status", "employee status"};
// These say yes or no, and so nothing of absences.
constexpr const char* kSwitchNames[] = {"active", "enabled"};

std::vector<std::string> NamesOf(const StaffField& field, const StaffTableOptions& options) {
  if (field.chosen != nullptr && !(options.*field.chosen).empty()) return {options.*field.chosen};
  return absl::StrSplit(field.usual_names, ',');
}

std::string AttributeName(std::string header) {
  absl::RemoveExtraAsciiWhitespace(&header);
  return absl::StrReplaceAll(absl::AsciiStrToLower(header), {{" ", "_"}, {"\n", "_"}});
}

class StaffColumnFinder {
 public:
  StaffColumnFinder(const TableReader& table, const StaffTableOptions& options)
      : table_(table), options_(options) {}

  absl::StatusOr<StaffColumns> Run(std::vector<std::string>& warnings) {
    for (const std::string& name : options_.ignored_columns) {
      FOUREYES_ASSIGN_OR_RETURN(const int column, table_.RequireColumn(name));
      taken_.insert(column);
    }
    for (const StaffField& field : kStaffFields) FOUREYES_RETURN_IF_ERROR(Assign(field, warnings));
    FOUREYES_RETURN_IF_ERROR(AssignStatuses(kStatusNames));
    columns_.tells_absences = columns_.absent || !columns_.statuses.empty();
    FOUREYES_RETURN_IF_ERROR(AssignStatuses(kSwitchNames));
    if (!columns_.user) {
      return table_.Fault(
          "no column is called user, username, login, id or email. Say which holds "
          "the users' ids, with --user-column.");
    }
    if (!columns_.roles) {
      warnings.emplace_back("no column is called roles or groups, so nobody has a role.");
    }
    FOUREYES_RETURN_IF_ERROR(AssignAttributes());
    return columns_;
  }

 private:
  absl::Status Assign(const StaffField& field, std::vector<std::string>& warnings) {
    std::optional<int>& assigned = columns_.*field.column;
    const std::vector<std::string> names = NamesOf(field, options_);
    if (names.size() == 1) FOUREYES_RETURN_IF_ERROR(table_.RequireColumn(names[0]).status());
    for (const std::string& name : names) {
      FOUREYES_ASSIGN_OR_RETURN(const std::optional<int> column, table_.FindColumn({name}));
      if (!column || taken_.contains(*column)) continue;
      if (assigned) {
        warnings.push_back("column " + Quoted(table_.header()[*assigned]) + " is taken for " +
                           names[0] + ", rather than " + Quoted(table_.header()[*column]) + ".");
      } else {
        assigned = column;
        taken_.insert(*column);
      }
    }
    return absl::OkStatus();
  }

  // Each counts, since any of them may say that the user has left.
  absl::Status AssignStatuses(std::span<const char* const> names) {
    for (const char* name : names) {
      FOUREYES_ASSIGN_OR_RETURN(const std::optional<int> column, table_.FindColumn({name}));
      if (column && taken_.insert(*column).second) columns_.statuses.push_back(*column);
    }
    return absl::OkStatus();
  }

  absl::Status AssignAttributes() {
    std::vector<std::string> names = options_.attribute_columns;
    for (int i = 0; options_.attribute_columns.empty() && i < std::ssize(table_.header()); ++i) {
      if (!taken_.contains(i) && !table_.header()[i].empty()) names.push_back(table_.header()[i]);
    }
    for (const std::string& name : names) {
      FOUREYES_ASSIGN_OR_RETURN(const int column, table_.RequireColumn(name));
      columns_.attributes.emplace_back(column, AttributeName(table_.header()[column]));
    }
    return absl::OkStatus();
  }

  const TableReader& table_;
  const StaffTableOptions& options_;
  StaffColumns columns_;
  std::set<int> taken_;
};

}  // namespace

std::vector<std::string> KnownStaffColumns(const StaffTableOptions& options) {
  std::vector<std::string> known = options.attribute_columns;
  for (const StaffField& field : kStaffFields) {
    for (std::string& name : NamesOf(field, options)) known.push_back(std::move(name));
  }
  known.insert(known.end(), std::begin(kStatusNames), std::end(kStatusNames));
  known.insert(known.end(), std::begin(kSwitchNames), std::end(kSwitchNames));
  return known;
}

absl::StatusOr<StaffColumns> FindStaffColumns(const TableReader& table,
                                              const StaffTableOptions& options,
                                              std::vector<std::string>& warnings) {
  return StaffColumnFinder(table, options).Run(warnings);
}

}  // namespace foureyes::formats
