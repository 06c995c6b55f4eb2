#pragma once

#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace foureyes::formats {

// Turns a file as people save it into clean text: UTF-8 without a byte-order mark, with "\n" for
// each line ending and a plain space for each non-breaking one. It reads UTF-8, and UTF-16 and
// UTF-32 with or without a mark. It never guesses a code page: other bytes, control characters and
// a file over the size limit are INVALID_ARGUMENT, with the line.
absl::StatusOr<std::string> DecodeText(std::string_view bytes, std::string_view filename);

// UTF-16 and JSON write a character past U+FFFF as a high surrogate and a low one.
constexpr bool IsHighSurrogate(char32_t unit) { return unit >= 0xD800 && unit < 0xDC00; }
constexpr bool IsLowSurrogate(char32_t unit) { return unit >= 0xDC00 && unit < 0xE000; }
constexpr char32_t JoinSurrogates(char32_t high, char32_t low) {
  return 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00);
}

}  // namespace foureyes::formats
