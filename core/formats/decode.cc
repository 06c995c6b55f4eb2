#include "core/formats/decode.h"

#include <algorithm>
#include <cstdint>
#include <optional>

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/formats/source_map.h"

namespace foureyes::formats {
namespace {

constexpr char32_t kByteOrderMark = 0xFEFF;

struct Encoding {
  size_t unit_bytes = 1;
  bool big_endian = false;

  // The first code unit of `bytes`, if they hold a whole one.
  std::optional<char32_t> FirstUnit(std::string_view bytes) const {
    if (bytes.size() < unit_bytes) return std::nullopt;
    char32_t unit = 0;
    for (size_t i = 0; i < unit_bytes; ++i) {
      unit = (unit << 8) | static_cast<uint8_t>(bytes[big_endian ? i : unit_bytes - 1 - i]);
    }
    return unit;
  }

  std::optional<Character> First(std::string_view bytes) const {
    if (unit_bytes == 1) return FirstCharacter(bytes);
    const std::optional<char32_t> unit = FirstUnit(bytes);
    if (!unit || *unit > 0x10FFFF || IsLowSurrogate(*unit)) return std::nullopt;
    if (!IsHighSurrogate(*unit)) return Character{.code = *unit, .bytes = unit_bytes};
    const char32_t low = FirstUnit(bytes.substr(unit_bytes)).value_or(0);
    if (unit_bytes != 2 || !IsLowSurrogate(low)) return std::nullopt;
    return Character{.code = JoinSurrogates(*unit, low), .bytes = 4};
  }
};

// Without a mark, the zero bytes of a first character from Latin-1 give a wide encoding away.
Encoding DetectEncoding(std::string_view bytes) {
  for (const Encoding wide : {Encoding{4, false}, {4, true}, {2, false}, {2, true}}) {
    const char32_t first = wide.FirstUnit(bytes).value_or(0);
    if (first == kByteOrderMark || (first > 0 && first <= 0xFF)) return wide;
  }
  return {};
}

bool IsPlainAscii(char byte) { return (byte >= ' ' && byte <= '~') || byte == '\n'; }
bool IsNonBreakingSpace(char32_t code) { return code == 0xA0 || code == 0x2007 || code == 0x202F; }

// Appends the clean form of the character that `bytes` start with, and consumes it. Returns the
// cause if there is none.
std::optional<std::string> CleanNext(const Encoding& encoding, std::string_view& bytes,
                                     std::string& text) {
  const std::optional<Character> next = encoding.First(bytes);
  if (!next) {
    return "this is not valid UTF-" + std::to_string(encoding.unit_bytes * 8) + ", at " +
           Quoted(bytes.substr(0, 1)) + ". Save the file as UTF-8.";
  }
  bytes.remove_prefix(next->bytes);
  const char32_t code = next->code;
  if (code == '\r') {
    if (encoding.FirstUnit(bytes) != U'\n') text += '\n';
  } else if (IsNonBreakingSpace(code)) {
    text += ' ';
  } else if (code < ' ' && code != '\n' && code != '\t') {
    return "this is not text: it has the control character " +
           Quoted(std::string(1, static_cast<char>(code))) + ".";
  } else if (code != kByteOrderMark || !(text.empty() || text.ends_with('\n'))) {
    AppendCharacter(code, text);
  }
  return std::nullopt;
}

}  // namespace

absl::StatusOr<std::string> DecodeText(std::string_view bytes, std::string_view filename) {
  if (bytes.size() > limits::kDocumentBytes) {
    return FaultAt(filename, 0, limits::DocumentTooLarge());
  }
  const Encoding encoding = DetectEncoding(bytes);
  std::string text;
  text.reserve(bytes.size() / encoding.unit_bytes);
  while (!bytes.empty()) {
    if (encoding.unit_bytes == 1 && IsPlainAscii(bytes.front())) {
      const size_t run = std::ranges::find_if_not(bytes, IsPlainAscii) - bytes.begin();
      text += bytes.substr(0, run);
      bytes.remove_prefix(run);
    } else if (const std::optional<std::string> cause = CleanNext(encoding, bytes, text)) {
      return FaultAt(filename, static_cast<int>(std::ranges::count(text, '\n')) + 1, *cause);
    }
  }
  return text;
}

}  // namespace foureyes::formats
