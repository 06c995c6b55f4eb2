#pragma once

#include <gmock/gmock.h>
#include <google/protobuf/text_format.h>
#include <gtest/gtest.h>

#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "tests/support/files.h"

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

// Mycielski's graph on 383 steps as separations, with one user too few. It has no triangle, so no
// short argument shows that it cannot be staffed.
inline std::string EndlessSchema() {
  int steps = 2;
  std::vector<std::pair<int, int>> edges = {{0, 1}};
  for (; steps < 383; steps = (2 * steps) + 1) {
    for (const auto& [a, b] : std::vector(edges)) {
      edges.insert(edges.end(), {{a, steps + b}, {steps + a, b}});
    }
    for (int step = 0; step < steps; ++step) edges.emplace_back(steps + step, 2 * steps);
  }
  std::string text = absl::StrCat("#Steps: ", steps, "\n#Users: 8\n#Constraints: ", edges.size());
  for (const auto& [a, b] : edges) {
    absl::StrAppend(&text, "\nSeparation-of-duty s", a + 1, " s", b + 1);
  }
  return text;
}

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

}  // namespace foureyes::server
