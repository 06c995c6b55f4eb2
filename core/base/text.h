#pragma once

#include <span>
#include <string>
#include <string_view>

// Helpers for messages that quote what users wrote.
namespace foureyes {

// Valid UTF-8 on one line: control characters and invalid bytes are escaped, and long text is cut.
std::string Printable(std::string_view text);

// Printable, in double quotes.
std::string Quoted(std::string_view text);

// ` Did you mean "x"?` for the nearest of `names`, or "" if none is near.
std::string DidYouMean(std::string_view text, std::span<const std::string_view> names);

// "a", "a and b", "a, b and c"; past `most` items, "a, b and 3 more".
std::string ListInWords(std::span<const std::string> items, size_t most = 6);

}  // namespace foureyes
