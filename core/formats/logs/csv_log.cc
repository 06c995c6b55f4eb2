#include <optional>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/formats/csv/table_reader.h"
#include "core/formats/logs/log_formats.h"

namespace foureyes::formats {
namespace {

// The usual names of each column. Where a table has several, the first one here wins.
constexpr const char* kCaseNames =
    "case:concept:name,case id,case,case name,case key,case number,case no,trace id,trace,"
    "process instance id,proc inst id,process instance key,process instance,instance id";
constexpr const char* kActivityNames =
    "concept:name,activity,activity name,act name,task name,task,step,event name,event,action,"
    "activity id,task definition key,task def key";
constexpr const char* kUserNames =
    "org:resource,resource,resource id,resource name,user,user id,user name,performer,"
    "performed by,executed by,originator,assignee,actor,employee";
constexpr const char* kTimeNames =
    "time:timestamp,timestamp,event timestamp,event time,date time,start timestamp,start time,"
    "started at,time";
constexpr const char* kEndNames =
    "complete timestamp,end timestamp,complete time,completion time,end time,completed at";
constexpr const char* kDateNames = "date,event date,start date,end date";
constexpr const char* kLifecycleNames = "lifecycle:transition,lifecycle,transition";
constexpr const char* kInstanceNames = "concept:instance,activity instance,activity instance id";

using Column = std::optional<int>;

std::vector<std::string> KnownColumns(const LogOptions& options) {
  std::vector<std::string> names = absl::StrSplit(
      absl::StrCat(kCaseNames, ",", kActivityNames, ",", kUserNames, ",", kTimeNames), ',');
  names.insert(names.end(), {options.case_column, options.activity_column, options.user_column,
                             options.time_column});
  return names;
}

class CsvLogReader {
 public:
  CsvLogReader(TableReader& table, LogBuilder& builder) : table_(table), builder_(builder) {}

  absl::Status Read() {
    FOUREYES_RETURN_IF_ERROR(FindColumns());
    if (!builder_.options().file_order) FOUREYES_RETURN_IF_ERROR(FindTimeColumns());
    while (true) {
      FOUREYES_ASSIGN_OR_RETURN(const bool more, table_.Next());
      if (!more) return absl::OkStatus();
      FOUREYES_RETURN_IF_ERROR(ReadRow());
      builder_.ReportProgress(table_.fraction_read());
    }
  }

 private:
  absl::Status FindColumns() {
    const LogOptions& options = builder_.options();
    FOUREYES_ASSIGN_OR_RETURN(case_, Require(options.case_column, kCaseNames, "case"));
    FOUREYES_ASSIGN_OR_RETURN(activity_,
                              Require(options.activity_column, kActivityNames, "activity"));
    FOUREYES_ASSIGN_OR_RETURN(user_, Require(options.user_column, kUserNames, "user"));
    FOUREYES_ASSIGN_OR_RETURN(lifecycle_, Find(options.lifecycle_column, kLifecycleNames));
    FOUREYES_ASSIGN_OR_RETURN(instance_, Find("", kInstanceNames));
    return absl::OkStatus();
  }

  absl::Status FindTimeColumns() {
    FOUREYES_ASSIGN_OR_RETURN(time_, Find(builder_.options().time_column, kTimeNames));
    FOUREYES_ASSIGN_OR_RETURN(date_, Find("", kDateNames));
    if (builder_.options().time_column.empty()) {
      FOUREYES_ASSIGN_OR_RETURN(end_, Find("", kEndNames));
    }
    return absl::OkStatus();
  }

  absl::StatusOr<Column> Find(const std::string& given, const char* usual) const {
    if (given.empty()) return table_.FindColumn(absl::StrSplit(usual, ','));
    return table_.RequireColumn(given);
  }

  absl::StatusOr<Column> Require(const std::string& given, const char* usual,
                                 const char* meaning) const {
    FOUREYES_ASSIGN_OR_RETURN(const Column column, Find(given, usual));
    if (column) return column;
    return table_.Fault(absl::StrCat("no column has a usual name for the ", meaning,
                                     ". Name it with --", meaning, "-column.",
                                     table_.DescribeHeader()));
  }

  absl::Status ReadRow() {
    const std::string_view id = table_.cell(case_);
    if (IsMissingValue(id)) return table_.Fault("this row names no case.");
    const auto [entry, added] = cases_.try_emplace(absl::string_view(id.data(), id.size()));
    if (added) entry->second = builder_.AddCase(id);
    return builder_.AddEvent(entry->second, {.activity = table_.cell(activity_),
                                             .user = table_.cell(user_),
                                             .time = TimeOfRow(),
                                             .lifecycle = table_.cell(lifecycle_),
                                             .instance = table_.cell(instance_),
                                             .line = table_.line()});
  }

  // Valid until the next call.
  std::string_view TimeOfRow() {
    std::string_view time = table_.cell(time_);
    if (IsMissingValue(time)) time = table_.cell(end_);
    if (!time_ && !end_) return table_.cell(date_);
    const bool is_clock_alone = time.find(':') <= 2;
    if (!date_ || !is_clock_alone) return time;
    joined_time_.assign(table_.cell(date_)).append(" ").append(time);
    return joined_time_;
  }

  TableReader& table_;
  LogBuilder& builder_;
  Column case_, activity_, user_, lifecycle_, instance_, time_, end_, date_;
  absl::flat_hash_map<std::string, int> cases_;
  std::string joined_time_;
};

}  // namespace

absl::Status ReadCsvLog(std::string bytes, LogBuilder& builder) {
  const LogOptions& options = builder.options();
  FOUREYES_ASSIGN_OR_RETURN(TableReader table,
                            TableReader::Open(std::move(bytes), builder.filename(),
                                              {.encoding = options.encoding,
                                               .separator = options.separator,
                                               .known_columns = KnownColumns(options)}));
  return CsvLogReader(table, builder).Read();
}

}  // namespace foureyes::formats
