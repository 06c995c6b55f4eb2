#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "foureyes/v1/schema.pb.h"
#include "foureyes/v1/schema_service.pb.h"

namespace foureyes::formats {

// A schema as it was read. Its names are not checked yet: Compile does that.
struct SchemaSource {
  v1::Schema schema;
  // The Locator to pass to Compile. It owns what it needs.
  std::function<std::string(std::string_view field)> locate;
  std::vector<std::string> warnings;
};

// Fails with INVALID_ARGUMENT, which gives the place and the cause.
absl::StatusOr<SchemaSource> ReadSchema(const v1::Document& document);

// The file at `path`, or standard input for "-", with the BPMN files that it points at attached.
// Fails if one is unreadable or they are too large. Nothing else here opens a file.
absl::StatusOr<v1::Document> LoadDocument(const std::string& path);

// YAML that ReadSchema reads back as the same schema.
std::string WriteYaml(const v1::Schema& schema);

}  // namespace foureyes::formats
