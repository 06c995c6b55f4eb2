#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace foureyes::access {

// Each includes those before it.
enum class Right : uint8_t { kCheck, kClaim, kAdmin };

const char* NameOf(Right right);

// In any letter case.
std::optional<Right> RightNamed(std::string_view name);

// What a method needs, by its full name. Nothing for a method that declares no right, which nobody
// may call.
std::optional<Right> RightFor(std::string_view method);

}  // namespace foureyes::access
