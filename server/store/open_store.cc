#include "server/store/open_store.h"

#include "absl/strings/str_cat.h"
#include "core/base/text.h"
#include "server/store/memory_store.h"

namespace foureyes::store {

absl::StatusOr<std::unique_ptr<Store>> OpenStore(std::string_view location) {
  if (location == "memory") return NewMemoryStore();
  // What follows the kind may hold a password.
  const std::string_view kind = location.substr(0, location.find_first_of(":= "));
  return absl::InvalidArgumentError(
      absl::StrCat("there is no store of the kind ", Quoted(kind), R"(; use "memory")"));
}

}  // namespace foureyes::store
