#pragma once

#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace foureyes::formats {

// DecodeText for exported data, which may be of any size, in a legacy code page, and with control
// characters in its free text. The result is UTF-8 without byte-order marks, with "\n" for each
// line ending and a plain space for each non-breaking one.
//
// UTF-16, UTF-32 and a marked UTF-8 show themselves. Other bytes are read in `code_page`, which is
// a name that iconv knows, or as UTF-8 if that is empty. A code page is never guessed. Fails with
// INVALID_ARGUMENT, which gives the line.
absl::StatusOr<std::string> Transcode(std::string bytes, std::string_view filename,
                                      const std::string& code_page);

}  // namespace foureyes::formats
