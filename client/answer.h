#pragma once

#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "foureyes/v1/monitor_service.pb.h"

namespace foureyes::client {

// What came of a check. It is no StatusOr, whose ok() would be true for a deny.
class [[nodiscard]] Answer {
 public:
  explicit Answer(absl::StatusOr<v1::CheckResponse> outcome) : outcome_(std::move(outcome)) {}

  // False for a deny, for UNKNOWN, for a decision that this release does not know, and for errors.
  bool allowed() const { return response().decision() == v1::DECISION_ALLOW; }

  // Why, in a sentence: the server's message, or the error's.
  std::string message() const;

  // OK if the server answered, whatever it decided.
  const absl::Status& status() const { return outcome_.status(); }

  // Empty after an error.
  const v1::CheckResponse& response() const;

 private:
  absl::StatusOr<v1::CheckResponse> outcome_;
};

}  // namespace foureyes::client
