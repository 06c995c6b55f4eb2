#include "core/base/field_path.h"

#include "absl/strings/str_cat.h"

namespace foureyes {

std::string FieldPath::ToString() const {
  std::string text = parent_ == nullptr ? "" : parent_->ToString();
  if (!text.empty()) text += '.';
  text += name_;
  if (index_ != kSingular) absl::StrAppend(&text, "[", index_, "]");
  return text;
}

}  // namespace foureyes
