#include "core/formats/transcode.h"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <memory>
#include <utility>

#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/formats/source_map.h"

namespace foureyes::formats {
namespace {

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

// The encoding that a mark names, or that the zero bytes of a first Latin character give away.
std::string EvidentEncoding(std::string_view bytes) {
  if (bytes.starts_with(kUtf8Mark)) return "UTF-8";
  if (bytes.size() < 4) return "";
  if (bytes[0] == 0 && bytes[1] == 0) return "UTF-32BE";
  if (bytes[0] == 0 || bytes.starts_with("\xFE\xFF")) return "UTF-16BE";
  if (bytes[1] != 0 && !bytes.starts_with("\xFF\xFE")) return "";
  return bytes[2] == 0 && bytes[3] == 0 ? "UTF-32LE" : "UTF-16LE";
}

absl::Status FaultAfter(std::string_view text, std::string_view filename, std::string_view cause) {
  return FaultAt(filename, static_cast<int>(std::ranges::count(text, '\n')) + 1, cause);
}

absl::StatusOr<std::string> Convert(std::string& bytes, std::string_view filename,
                                    const std::string& encoding) {
  iconv_t handle = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<intptr_t>(handle) == -1) {
    return FaultAt(filename, 0,
                   "the encoding " + Quoted(encoding) +
                       " is not known. Usual ones are windows-1252, iso-8859-2 and shift_jis.");
  }
  const std::unique_ptr<void, int (*)(iconv_t)> owner(handle, &iconv_close);
  std::string text;
  std::array<char, 1 << 14> buffer;
  char* input = bytes.data();
  size_t left = bytes.size();
  for (bool flushed = false; !flushed;) {
    // Some code pages hold a letter back, in case an accent follows.
    flushed = left == 0;
    char* output = buffer.data();
    size_t room = buffer.size();
    const bool stuck =
        iconv(handle, flushed ? nullptr : &input, &left, &output, &room) == SIZE_MAX &&
        errno != E2BIG;
    text.append(buffer.data(), output);
    if (stuck) return FaultAfter(text, filename, "this is not valid " + Printable(encoding) + ".");
  }
  return text;
}

// Works in place, since nothing grows.
absl::Status Tidy(std::string& text, std::string_view filename) {
  if (text.ends_with('\x1A')) text.pop_back();  // The end-of-file mark of DOS.
  size_t size = 0;
  const auto fault = [&](const std::string& cause) {
    return FaultAfter({text.data(), size}, filename, cause);
  };
  for (std::string_view rest = text; !rest.empty();) {
    const char byte = rest.front();
    if (byte == 0) return fault("this is not text: it has a zero byte.");
    if (static_cast<uint8_t>(byte) < 0x80) {
      rest.remove_prefix(byte == '\r' && rest.starts_with("\r\n") ? 2 : 1);
      text[size++] = byte == '\r' ? '\n' : byte;
      continue;
    }
    const std::optional<Character> next = FirstCharacter(rest);
    if (!next) {
      return fault("this is not valid UTF-8, at " + Quoted(rest.substr(0, 1)) +
                   ". Save the file as UTF-8, or name its encoding, such as windows-1252.");
    }
    if (next->code == 0xA0 || next->code == 0x2007 || next->code == 0x202F) {
      text[size++] = ' ';
    } else if (!rest.starts_with(kUtf8Mark)) {
      for (const char part : rest.substr(0, next->bytes)) text[size++] = part;
    }
    rest.remove_prefix(next->bytes);
  }
  text.resize(size);
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::string> Transcode(std::string bytes, std::string_view filename,
                                      const std::string& code_page) {
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    return FaultAt(filename, 0, "this is a workbook or a zip archive. Save the table as CSV.");
  }
  std::string encoding = EvidentEncoding(bytes);
  if (encoding.empty()) encoding = code_page;
  if (!encoding.empty() && encoding != "UTF-8") {
    FOUREYES_ASSIGN_OR_RETURN(bytes, Convert(bytes, filename, encoding));
  }
  FOUREYES_RETURN_IF_ERROR(Tidy(bytes, filename));
  return bytes;
}

}  // namespace foureyes::formats
