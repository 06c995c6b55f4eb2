#include "server/telemetry/log.h"

#include <gmock/gmock.h>
#include <google/protobuf/struct.pb.h>
#include <google/protobuf/util/json_util.h>
#include <gtest/gtest.h>

#include <string>

namespace foureyes::telemetry {
namespace {

std::string LineFor(Level level, const std::string& text) {
  ::testing::internal::CaptureStderr();
  Log(level, "note", {{"text", text}, {"count", 3}});
  return ::testing::internal::GetCapturedStderr();
}

TEST(Log, KeepsAnyTextInsideItsString) {
  const std::string text = "Zoë\"}\n{\"level\":\"error\\ %v {} \x1b[2J\x7f\u009b\u2028";
  const std::string line = LineFor(Level::kWarning, text);
  EXPECT_EQ(line.find_first_of("\n\x1b\x7f\x9b\xa8"), line.size() - 1) << line;

  google::protobuf::Struct object;
  ASSERT_TRUE(google::protobuf::util::JsonStringToMessage(line, &object).ok()) << line;
  EXPECT_EQ(object.fields().at("level").string_value(), "warning");
  EXPECT_EQ(object.fields().at("message").string_value(), "note");
  EXPECT_EQ(object.fields().at("text").string_value(), text);
  EXPECT_EQ(object.fields().at("count").number_value(), 3);
}

TEST(Log, ReplacesInvalidBytes) {
  EXPECT_THAT(LineFor(Level::kInfo, "x\xffy\xc2"), ::testing::HasSubstr(R"("x\ufffdy\ufffd")"));
}

TEST(Log, DropsLinesBelowTheLevel) { EXPECT_EQ(LineFor(Level::kDebug, "text"), ""); }

}  // namespace
}  // namespace foureyes::telemetry
