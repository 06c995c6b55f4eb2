#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <unistd.h>
#include <zlib.h>

#include <filesystem>

#include "tests/core/formats/logs/reading_logs.h"

namespace foureyes::formats {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

constexpr const char* kXes = R"(<?xml version="1.0" encoding="UTF-8"?>
<log xmlns="http://www.xes-standard.org/">
  <global scope="event"><string key="org:resource" value="UNKNOWN"/></global>
  <trace>
    <event>
      <string key="concept:name" value="pay &amp; file"/>
      <list key="notes"><string key="org:resource" value="nested"/></list>
      <date key="time:timestamp" value="2024-01-02T00:00:00.000+01:00"/>
    </event>
    <event>
      <string key="concept:name" value=" order "/><string key="org:resource" value="ann"/>
      <string key="org:group" value="sales"/>
      <date key="time:timestamp" value="2024-01-01T00:00:00.000+01:00"/>
    </event>
    <string key="concept:name" value="007"/>
  </trace>
  <trace/>
</log>)";

TEST(CsvLog, FindsTheUsualColumns) {
  for (const char* header : {"case:concept:name,concept:name,org:resource", "Case ID,Activity,User",
                             "PROC_INST_ID_,ACT_NAME_,ASSIGNEE_"}) {
    EXPECT_EQ(SummaryOf(absl::StrCat("Export\n", header, "\n2,a,ann\n1,a,NULL\n2,b,Nan\n")),
              "2: a/ann b/Nan; 1: a/?");
  }
}

TEST(CsvLog, TakesOtherColumnsByName) {
  const std::string log = "Akte;Schritt;Wer\n1;a;ann\n";
  LogOptions options{.case_column = "akte", .activity_column = "Schritt"};
  EXPECT_THAT(SummaryOf(log, options),
              HasSubstr("--user-column. The header has \"Akte\", \"Schritt\" and \"Wer\"."));
  options.user_column = "Werr";
  EXPECT_THAT(SummaryOf(log, options), HasSubstr("no column \"Werr\". Did you mean \"Wer\"?"));
  options.user_column = "Wer";
  EXPECT_EQ(SummaryOf(log, options), "1: a/ann");
  EXPECT_THAT(ReadLog(log, "log", options)->warnings,
              ElementsAre(HasSubstr("no times were found")));
}

TEST(CsvLog, LosesNoRowSilently) {
  EXPECT_EQ(SummaryOf("case,activity,user\n1,a,u\n,b,u\n"), "log:3: this row names no case.");
  EXPECT_EQ(SummaryOf("case,activity,user\nTotal: 0\n"), "log:2: this event names no activity.");
  EXPECT_EQ(SummaryOf("case,activity,user\n"), "log: the log has no events.");
  EXPECT_EQ(SummaryOf(""), "log: the log is empty.");
}

TEST(Lifecycles, AStartAndItsCompletionAreOneExecution) {
  const auto merged = [](const char* rows) {
    return SummaryOf(absl::StrCat("case,activity,user,lifecycle,concept:instance,time\n", rows));
  };
  EXPECT_EQ(merged("1,a,x,schedule\n1,a,u,START\n1,b,v,complete\n1,a,,COMPLETE\n"), "1: a/u b/v");
  EXPECT_EQ(merged("1,a,u,start\n1,a,v,complete\n1,a,w,complete\n"), "1: a/v a/w");
  EXPECT_EQ(merged("1,a,u,start\n1,a,v,start\n1,a,v,complete\n"), "1: a/u a/v");
  EXPECT_EQ(merged("1,a,u,start,i\n1,a,v,start,j\n1,a,w,complete,j\n"), "1: a/u a/w");
  EXPECT_EQ(merged("1,a,u,start\n1,a,u,ate_abort\n1,b,v,Closed\n"), "1: b/v");
  EXPECT_EQ(merged("1,a,u,complete,,2024-01-01\n1,a,u,start,,2024-01-01\n"), "1: a/u");
  EXPECT_EQ(merged("1,a,u,complete,,2024-01-01\n1,a,u,start,,2024-01-02\n"), "1: a/u a/u");
}

TEST(XesLog, ReadsTracesAndTheirEvents) {
  const absl::StatusOr<EventLog> log = ReadLog(kXes, "log", {});
  ASSERT_EQ(Summary(log), "007: order/ann pay & file/?; trace 2:");
  EXPECT_EQ(log->cases[0].executions[0].line, 10);
  EXPECT_THAT(SummaryOf(kXes, {.user_column = "org:group"}), HasSubstr("order/sales"));
}

TEST(XesLog, FollowsItsDeclarationAndPrefixes) {
  EXPECT_EQ(
      SummaryOf("<?xml version='1.0' encoding='windows-1252'?><x:log><x:trace><x:event>"
                "<x:string key='concept:name' value='\x80'/>"
                "<x:string key='org:resource' value='&#xD800;'/></x:event></x:trace></x:log>"),
      "trace 1: €/\\xed\\xa0\\x80");
}

TEST(XesLog, NamesTheLineOfAFault) {
  EXPECT_THAT(SummaryOf("<log>\n<trace>\n</log>"), HasSubstr("log:3: this is not well-formed"));
  EXPECT_THAT(SummaryOf("<html/>"), HasSubstr("log:1: this is XML, but not XES"));
  EXPECT_THAT(SummaryOf("<log>\n<event/></log>"), HasSubstr("log:2: this event is in no trace"));
  EXPECT_THAT(SummaryOf(kXes, {.case_column = "id"}), HasSubstr("log:4: this trace has no attr"));
}

class GzipLog : public ::testing::Test {
 protected:
  ~GzipLog() override { std::filesystem::remove(path_); }

  // Adds a gzip member to the file.
  const std::string& Append(const std::string& text) const {
    gzFile file = gzopen(path_.c_str(), "ab");
    EXPECT_EQ(gzwrite(file, text.data(), text.size()), std::ssize(text));
    EXPECT_EQ(gzclose(file), Z_OK);
    return path_;
  }

 private:
  std::string path_ = absl::StrCat(::testing::TempDir(), "foureyes-log-", getpid());
};

TEST_F(GzipLog, IsReadWholeOrNotAtAll) {
  Append("case,activity,user\n1,a,u\n");
  const std::string path = Append("1,b,v\n");
  EXPECT_EQ(Summary(LoadLog(path, {})), "1: a/u b/v");
  std::filesystem::resize_file(path, std::filesystem::file_size(path) - 3);
  EXPECT_THAT(Summary(LoadLog(path, {})), HasSubstr("the gzip data is cut short"));
  EXPECT_THAT(Summary(LoadLog(path + "x", {})), HasSubstr("cannot be read: No such file"));
}

TEST_F(GzipLog, HasALimitOnItsDecompressedSize) {
  const std::string path = Append(kXes + std::string(1 << 20, ' '));
  EXPECT_THAT(Summary(LoadLog(path, {.max_mebibytes = 1})), HasSubstr("more than 1 MiB"));
  EXPECT_EQ(Summary(LoadLog(path, {.max_mebibytes = 2})), SummaryOf(kXes));
}

}  // namespace
}  // namespace foureyes::formats
