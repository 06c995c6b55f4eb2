#pragma once

#include <string>
#include <string_view>

namespace foureyes {

// Names a field of a message, such as "constraints[2].separate.steps[1]", at no cost until it is
// printed. A path points to its parent and to its name, and must outlive neither.
class FieldPath {
 public:
  static constexpr int kSingular = -1;

  // The message itself.
  FieldPath() = default;
  // A field of the outermost message.
  explicit FieldPath(std::string_view name, int index = kSingular) : name_(name), index_(index) {}

  FieldPath Child(std::string_view name, int index = kSingular) const {
    FieldPath child(name, index);
    child.parent_ = this;
    return child;
  }

  // An element of this repeated field.
  FieldPath operator[](int index) const {
    FieldPath element = *this;
    element.index_ = index;
    return element;
  }

  int index() const { return index_; }
  std::string ToString() const;

 private:
  const FieldPath* parent_ = nullptr;
  std::string_view name_;
  int index_ = kSingular;
};

}  // namespace foureyes
