#pragma once

#include <cstdint>
#include <string_view>

#include "google/protobuf/message.h"

namespace foureyes::fuzz {

// Reads an input as a series of choices. It does not own the bytes.
class Choices {
 public:
  explicit Choices(std::string_view bytes) : bytes_(bytes) {}

  bool any_left() const { return !bytes_.empty(); }

  // From 0 to `count` - 1, which is at most 256. Always 0 once the bytes are used up.
  int Below(int count) {
    if (bytes_.empty()) return 0;
    const auto byte = static_cast<uint8_t>(bytes_.front());
    bytes_.remove_prefix(1);
    return byte % count;
  }

 private:
  std::string_view bytes_;
};

// Sets, adds or removes one value, at any depth of a schema or a request. Names are those of
// testing::RandomSchema, so that the result is often still valid.
void Edit(google::protobuf::Message& message, Choices& choices);

}  // namespace foureyes::fuzz
