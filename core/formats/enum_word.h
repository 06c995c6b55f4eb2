#pragma once

#include <string>

#include "core/formats/tree.h"
#include "google/protobuf/generated_enum_reflection.h"

// Files spell the value MODE_SOME_PATH of an enum as "some-path".
namespace foureyes::formats {

// "" for a number that the enum lacks.
std::string EnumWord(const google::protobuf::EnumDescriptor& type, int number);

// Also takes "some_path" and the API's spelling, in any letter case. An absent node reads as 0,
// which no word stands for.
int ReadEnumWord(const google::protobuf::EnumDescriptor& type, const TreeNode& node);

template <typename Enum>
std::string EnumWord(Enum value) {
  return EnumWord(*google::protobuf::GetEnumDescriptor<Enum>(), value);
}

template <typename Enum>
Enum ReadEnumWord(const TreeNode& node) {
  return static_cast<Enum>(ReadEnumWord(*google::protobuf::GetEnumDescriptor<Enum>(), node));
}

}  // namespace foureyes::formats
