#pragma once

#include <google/protobuf/message_lite.h>
#include <google/protobuf/timestamp.pb.h>

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/status.h"

// Between the API's values and those of columns.
namespace foureyes::store {

// To the microsecond.
google::protobuf::Timestamp Now();

// Microseconds since 1970. A time outside a Timestamp's range counts as its first or last second.
int64_t ToMicros(const google::protobuf::Timestamp& time);
google::protobuf::Timestamp FromMicros(int64_t micros);

// Fails with DATA_LOSS, which names the `kind` of thing and its `id`.
absl::Status ParseStored(const std::string& bytes, std::string_view kind, std::string_view id,
                         google::protobuf::MessageLite& message);

}  // namespace foureyes::store
