#pragma once

#include <string>
#include <string_view>

#include "absl/status/statusor.h"

namespace foureyes::drawing {

// Lays out a drawing as SVG with Graphviz's `program`, which is looked up in PATH and started
// without a shell. Fails with UNAVAILABLE if it is missing, and with INTERNAL if it fails.
absl::StatusOr<std::string> RenderSvg(std::string_view dot, std::string program = "dot");

}  // namespace foureyes::drawing
