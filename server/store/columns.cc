#include "server/store/columns.h"

#include <google/protobuf/util/time_util.h>

#include <algorithm>

#include "absl/time/clock.h"
#include "core/base/text.h"

namespace foureyes::store {

using google::protobuf::Timestamp;
using google::protobuf::util::TimeUtil;

Timestamp Now() { return FromMicros(absl::ToUnixMicros(absl::Now())); }

int64_t ToMicros(const Timestamp& time) {
  const int64_t seconds = std::clamp(time.seconds(), int64_t{TimeUtil::kTimestampMinSeconds},
                                     int64_t{TimeUtil::kTimestampMaxSeconds});
  return (seconds * 1'000'000) + (time.nanos() / 1000);
}

Timestamp FromMicros(int64_t micros) { return TimeUtil::MicrosecondsToTimestamp(micros); }

absl::Status ParseStored(const std::string& bytes, std::string_view kind, std::string_view id,
                         google::protobuf::MessageLite& message) {
  if (message.ParseFromString(bytes)) return absl::OkStatus();
  return absl::DataLossError(std::string(kind) + " " + Quoted(id) + " is damaged in the store");
}

}  // namespace foureyes::store
