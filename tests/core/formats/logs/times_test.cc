#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <vector>

#include "tests/core/formats/logs/reading_logs.h"

namespace foureyes::formats {
namespace {

using ::testing::HasSubstr;

// How the first of a column of times is read, in UTC, or the error.
std::string FirstTimeOf(const std::vector<std::string>& column, const LogOptions& options = {}) {
  std::string text = "case;activity;user;time\n";
  for (const std::string& time : column) absl::StrAppend(&text, text.size(), ";a;u;", time, "\n");
  const absl::StatusOr<EventLog> log = ReadLog(text, "log", options);
  if (!log.ok()) return Summary(log);
  return absl::FormatTime("%Y-%m-%d %H:%M:%E*S", *log->cases[0].executions[0].time,
                          absl::UTCTimeZone());
}

TEST(LogTimes, ReadsTheUsualSpellings) {
  for (const char* text : {"2024-01-31 14:05:00",
                           "2024-01-31T14:05Z",
                           "2024-01-31t15:05:00.000+01:00",
                           "2024/1/31 9:05 -0500",
                           "2024.01.31 19:35:00 +05:30",
                           "31.01.2024 14:05",
                           "31.01.2024, 14.05.00",
                           "1/31/2024 2:05:00 PM",
                           "01-31-2024 02:05 p.m.",
                           "14:05 31-01-2024",
                           "31-Jan-24 14:05",
                           "January 31st, 2024 at 2:05pm",
                           "Wed, 31 Jan 2024 14:05:00 GMT",
                           "Wed Jan 31 15:05:00 CET 2024",
                           "Wed Jan 31 2024 15:05:00 GMT+0100 (CET)",
                           "2024-01-31T15:05+01[Europe/Paris]",
                           "20240131T140500Z",
                           "20240131140500",
                           "202401311405",
                           "1706709900",
                           "1706709900000",
                           "1706709900000000000",
                           "45322.58680556",
                           "45322,58680556"}) {
    EXPECT_EQ(FirstTimeOf({text}), "2024-01-31 14:05:00") << text;
  }
  EXPECT_EQ(FirstTimeOf({"2024-01-31"}), "2024-01-31 00:00:00");
  EXPECT_EQ(FirstTimeOf({"2024-01-31 12:05:00,123456 AM"}), "2024-01-31 00:05:00.123456");
}

TEST(LogTimes, RefusesWhatIsNoTime) {
  for (const char* text :
       {"soon", "2024-02-30", "2024-13-01", "31/31/2024", "14:05", "2024-01-31 25:00", "7", "1.5",
        "2024-01-31 14:61", "2024-01-31 14:05 PM", "2024-01-31 14:05 IST", "2024-01-31 14:05+",
        "2024-01-31 14:05 14:05", "Jan Feb 1 2024", "1 2 3 Jan", "9999999999999999999999",
        "####"}) {
    EXPECT_THAT(FirstTimeOf({text}),
                HasSubstr("log:2: \"" + std::string(text) + "\" is not a date"));
  }
}

TEST(LogTimes, TheColumnDecidesTheOrderOfDayAndMonth) {
  EXPECT_EQ(FirstTimeOf({"01/02/2024", "13/02/2024"}), "2024-02-01 00:00:00");
  EXPECT_EQ(FirstTimeOf({"01/02/2024", "02/13/2024"}), "2024-01-02 00:00:00");
  EXPECT_EQ(FirstTimeOf({"1/2/24", "2/13/24"}), "2024-01-02 00:00:00");
  EXPECT_EQ(FirstTimeOf({"02/02/2024"}), "2024-02-02 00:00:00");
  EXPECT_THAT(FirstTimeOf({"13/02/2024", "02/13/2024"}),
              HasSubstr("log:3: \"02/13/2024\" does not have day, month and year in the order of "
                        "\"13/02/2024\" on line 2"));
}

TEST(LogTimes, AnAmbiguousDateNeedsTheFlag) {
  EXPECT_THAT(FirstTimeOf({"2024-02-13", "01/02/2024"}),
              HasSubstr("log:3: the date \"01/02/2024\" is ambiguous"));
  EXPECT_THAT(FirstTimeOf({"13/02/24"}), HasSubstr("--date-order ymd or --date-order dmy"));
  const LogOptions month_first{.date_order = DateOrder::kMonthDayYear};
  EXPECT_EQ(FirstTimeOf({"01/02/2024"}, month_first), "2024-01-02 00:00:00");
  EXPECT_THAT(FirstTimeOf({"13/02/2024"}, month_first), HasSubstr("the order of --date-order"));
}

TEST(LogTimes, TimesWithAndWithoutAZoneNeedTheFlag) {
  const std::vector<std::string> mixed = {"2024-07-01 12:00:00.5", "2024-07-01 12:00Z"};
  EXPECT_THAT(FirstTimeOf(mixed), HasSubstr("Give --time-zone"));
  LogOptions options;
  ASSERT_TRUE(absl::LoadTimeZone("Europe/Amsterdam", &options.time_zone.emplace()));
  EXPECT_EQ(FirstTimeOf(mixed, options), "2024-07-01 10:00:00.5");
  EXPECT_EQ(FirstTimeOf({"2024-01-01 12:00"}, options), "2024-01-01 11:00:00");
}

TEST(LogTimes, OrderByTheInstantAndThenByTheFile) {
  const std::string log =
      "case,activity,user,time\n"
      "1,d,u,2024-10-27 02:10+01:00\n1,e,u,\n1,b,u,2024-10-27 02:50+02:00\n"
      "1,c,u,2024-10-27 00:50Z\n1,a,u,2024-10-26 23:00Z\n";
  EXPECT_EQ(SummaryOf(log), "1: a/u b/u c/u d/u e/u");
  EXPECT_THAT(ReadLog(log, "log", {})->warnings,
              ::testing::ElementsAre(HasSubstr("log:3: this event has no time")));
  EXPECT_EQ(SummaryOf(log, {.file_order = true}), "1: d/u e/u b/u c/u a/u");
}

TEST(LogTimes, ComeFromSeveralColumns) {
  EXPECT_EQ(SummaryOf("case,activity,user,Date,Time\n1,c,u,2024-01-02,8:00\n"
                      "1,b,u,2024-01-01,10:00\n1,a,u,2024-01-01,9:00\n"),
            "1: a/u b/u c/u");
  EXPECT_EQ(SummaryOf("case,activity,user,Start Timestamp,Complete Timestamp\n"
                      "1,b,u,,2024-01-02\n1,a,u,2024-01-01,2024-01-03\n"),
            "1: a/u b/u");
}

}  // namespace
}  // namespace foureyes::formats
