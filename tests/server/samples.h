#pragma once

#include <gmock/gmock.h>
#include <google/protobuf/text_format.h>
#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <string>

#include "absl/status/statusor.h"

// What the server's tests share.
namespace foureyes::server {

// Only alice may approve, so look-ahead keeps her from requesting.
inline constexpr char kTrip[] = R"(name: trip
users: {alice: {}, bob: {}, carol: {}}
steps:
  request: {users: [alice, bob]}
  approve: {users: [alice], after: [request]}
  pay: {users: [carol], after: [approve]}
constraints:
  - {id: four-eyes, separate: [request, approve]}
  - {id: never-broken, separate: [request, pay]}
)";

// The same workflow without rules.
inline constexpr char kOpenTrip[] = R"(name: trip
users: {alice: {}, bob: {}}
steps:
  request: {users: [alice, bob]}
  approve: {users: [alice], after: [request]}
)";

inline constexpr char kUnstaffable[] = R"(name: alone
users: {alice: {}}
steps: {request: {users: [alice]}, approve: {users: [alice]}}
constraints: [{id: four-eyes, separate: [request, approve]}]
)";

// The fault is in line 4.
inline constexpr char kMistyped[] = R"(name: mistyped
users: {alice: {}, bob: {}}
steps: {request: {users: [alice]}, approve: {users: [bob]}}
constraints: [{separate: [request, aprove]}]
)";

// A message from Protobuf's text format.
template <typename Message>
Message Make(const std::string& text) {
  Message message;
  EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(text, &message)) << text;
  return message;
}

inline absl::Status StatusOf(const absl::Status& status) { return status; }

template <typename Value>
absl::Status StatusOf(const absl::StatusOr<Value>& result) {
  return result.status();
}

MATCHER(Succeeds, "") {
  *result_listener << StatusOf(arg);
  return arg.ok();
}

MATCHER_P2(FailsWith, code, words, "") {
  const absl::Status status = StatusOf(arg);
  *result_listener << status;
  return status.code() == code && status.message().find(words) != absl::string_view::npos;
}

// A new folder that is removed with all its files.
class ScratchFolder {
 public:
  ScratchFolder() { EXPECT_NE(mkdtemp(path_.data()), nullptr); }
  ~ScratchFolder() { std::filesystem::remove_all(path_); }

  const std::string& path() const { return path_; }

  void Write(const std::string& name, const std::string& content) const {
    const std::filesystem::path file = path_ + "/" + name;
    std::filesystem::create_directories(file.parent_path());
    std::ofstream(file) << content;
  }

 private:
  std::string path_ = ::testing::TempDir() + "foureyes-XXXXXX";
};

}  // namespace foureyes::server
