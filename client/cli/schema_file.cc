#include "client/cli/schema_file.h"

#include "core/base/status_macros.h"
#include "core/model/compile.h"

namespace foureyes::cli {

absl::StatusOr<v1::Document> LoadFile(const std::string& path) {
  absl::StatusOr<v1::Document> document = formats::LoadDocument(path);
  if (!document.ok()) return absl::InvalidArgumentError(document.status().message());
  return document;
}

absl::StatusOr<formats::SchemaSource> ReadSchemaFile(const std::string& path, Console& console) {
  FOUREYES_ASSIGN_OR_RETURN(const v1::Document document, LoadFile(path));
  FOUREYES_ASSIGN_OR_RETURN(formats::SchemaSource source, formats::ReadSchema(document));
  for (const std::string& warning : source.warnings) console.Warning(warning);
  return source;
}

absl::StatusOr<std::unique_ptr<const Monitor>> MonitorOfFile(const std::string& path,
                                                             Console& console) {
  FOUREYES_ASSIGN_OR_RETURN(const formats::SchemaSource source, ReadSchemaFile(path, console));
  FOUREYES_ASSIGN_OR_RETURN(auto model, Compile(source.schema, source.locate));
  return std::make_unique<const Monitor>(std::move(model));
}

}  // namespace foureyes::cli
