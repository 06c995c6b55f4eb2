#pragma once

#include <gtest/gtest.h>

#include <string>

#include "core/formats/read_schema.h"
#include "core/model/compile.h"

namespace foureyes::formats {

inline absl::StatusOr<SchemaSource> ReadText(const std::string& text,
                                             v1::Format format = v1::FORMAT_UNSPECIFIED) {
  v1::Document document;
  document.set_content(text);
  document.set_format(format);
  document.set_filename("f");
  return ReadSchema(document);
}

// The schema in protobuf's text format. It must be readable.
inline std::string Described(const std::string& text) {
  const absl::StatusOr<SchemaSource> source = ReadText(text);
  EXPECT_TRUE(source.ok()) << source.status() << "\n" << text;
  return source.ok() ? source->schema.ShortDebugString() : "";
}

// The message with which the reader or Compile refuses the text.
inline std::string Refusal(const std::string& text, v1::Format format = v1::FORMAT_UNSPECIFIED) {
  const absl::StatusOr<SchemaSource> source = ReadText(text, format);
  const absl::Status status =
      source.ok() ? Compile(source->schema, source->locate).status() : source.status();
  EXPECT_EQ(status.code(), absl::StatusCode::kInvalidArgument) << text.substr(0, 200);
  return std::string(status.message());
}

inline std::string Repeated(const std::string& text, int times) {
  std::string result;
  for (int i = 0; i < times; ++i) result += text;
  return result;
}

}  // namespace foureyes::formats
