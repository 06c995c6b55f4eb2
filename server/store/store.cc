#include "server/store/store.h"

#include "absl/strings/str_cat.h"
#include "core/base/text.h"

namespace foureyes::store {

absl::Status NoSuchSchema(std::string_view name, uint32_t version, std::string_view hint) {
  const std::string fault =
      version == 0 ? " is not registered." : absl::StrCat(" has no version ", version, ".");
  return absl::NotFoundError(absl::StrCat("schema ", Quoted(name), fault, std::string(hint)));
}

}  // namespace foureyes::store
