#include "client/answer.h"

namespace foureyes::client {

std::string Answer::message() const {
  return outcome_.ok() ? outcome_->message() : std::string(outcome_.status().message());
}

const v1::CheckResponse& Answer::response() const {
  return outcome_.ok() ? *outcome_ : v1::CheckResponse::default_instance();
}

}  // namespace foureyes::client
