#pragma once

#include <string>

#include "foureyes/v1/schema.pb.h"

// YAML that ReadSchema and ReadDirectory read back as the same message.
namespace foureyes::formats {

std::string WriteYaml(const v1::Schema& schema);
std::string WriteDirectoryYaml(const v1::Directory& directory);

}  // namespace foureyes::formats
