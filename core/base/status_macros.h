#pragma once

#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

// Returns from the enclosing function if `expression`, an absl::Status, is not OK.
#define FOUREYES_RETURN_IF_ERROR(expression)                            \
  do {                                                                  \
    if (absl::Status macro_status = (expression); !macro_status.ok()) { \
      return macro_status;                                              \
    }                                                                   \
  } while (false)

// Assigns the value of `expression`, an absl::StatusOr, to `target`, or returns its error.
#define FOUREYES_ASSIGN_OR_RETURN(target, expression) \
  FOUREYES_ASSIGN_OR_RETURN_VIA(FOUREYES_JOIN(macro_result_, __LINE__), target, expression)

// NOLINTBEGIN(bugprone-macro-parentheses): `target` may be a declaration.
#define FOUREYES_ASSIGN_OR_RETURN_VIA(result, target, expression) \
  auto result = (expression);                                     \
  if (!result.ok()) return std::move(result).status();            \
  target = *std::move(result)
// NOLINTEND(bugprone-macro-parentheses)

#define FOUREYES_JOIN(a, b) FOUREYES_JOIN_EXPANDED(a, b)
#define FOUREYES_JOIN_EXPANDED(a, b) a##b
