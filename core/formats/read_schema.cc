#include "core/formats/read_schema.h"

#include <array>
#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <system_error>
#include <utility>

#include "core/base/limits.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/formats/decode.h"
#include "core/formats/parse_tree.h"
#include "core/formats/schema_tree.h"
#include "core/formats/wsp_text.h"

namespace foureyes::formats {
namespace {

absl::Status ReadContent(const v1::Document& document, SourceMap& map, SchemaSource& source) {
  const std::string& filename = document.filename();
  const v1::Format format = document.format();
  if (!v1::Format_IsValid(format)) {
    return FaultAt(filename, 0,
                   "format " + std::to_string(format) + " is unknown to this release.");
  }
  FOUREYES_ASSIGN_OR_RETURN(std::string text, DecodeText(document.content(), filename));
  if (format == v1::FORMAT_WSP || (format == v1::FORMAT_UNSPECIFIED && LooksLikeWsp(text))) {
    return ReadWsp(text, filename, map, source.schema, source.warnings);
  }
  const auto parse = format == v1::FORMAT_JSON ? ParseJson : ParseYaml;
  FOUREYES_ASSIGN_OR_RETURN(Tree tree, parse(text, filename));
  std::string().swap(text);  // The messages need the room.
  ReadSchemaTree(tree.root(), SourceField(map), source.schema);
  return tree.status();
}

absl::Status Unreadable(std::string_view name) {
  return FaultAt(name, 0, "cannot be read: " + std::generic_category().message(errno) + ".");
}

absl::StatusOr<std::string> ReadAll(std::FILE* file, std::string_view name) {
  std::string content;
  std::array<char, 1 << 16> buffer;
  while (std::feof(file) == 0) {
    content.append(buffer.data(), std::fread(buffer.data(), 1, buffer.size(), file));
    if (std::ferror(file) != 0) return Unreadable(name);
    if (content.size() > limits::kDocumentBytes)
      return FaultAt(name, 0, limits::DocumentTooLarge());
  }
  return content;
}

}  // namespace

absl::StatusOr<SchemaSource> ReadSchema(const v1::Document& document) {
  SchemaSource source;
  auto map = std::make_shared<SourceMap>(document.filename());
  FOUREYES_RETURN_IF_ERROR(ReadContent(document, *map, source));
  if (source.schema.name().empty()) {
    source.schema.set_name(std::filesystem::path(document.filename()).stem().string());
  }
  source.locate = [map = std::move(map)](std::string_view field) { return map->Locate(field); };
  return source;
}

absl::StatusOr<v1::Document> LoadDocument(const std::string& path) {
  v1::Document document;
  if (path == "-") {
    FOUREYES_ASSIGN_OR_RETURN(*document.mutable_content(), ReadAll(stdin, "standard input"));
    return document;
  }
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"),
                                                             &std::fclose);
  if (file == nullptr) return Unreadable(path);
  FOUREYES_ASSIGN_OR_RETURN(*document.mutable_content(), ReadAll(file.get(), path));
  // A path need not be UTF-8, and a string field must be.
  const std::filesystem::path parts(path);
  const std::string name = Printable(parts.filename().string());
  document.set_filename(Printable(path) == path ? path : name);
  return document;
}

}  // namespace foureyes::formats
