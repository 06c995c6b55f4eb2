#pragma once

#include <gmock/gmock.h>

#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "tests/core/formats/reading.h"

// Short ways to write BPMN in tests.
namespace foureyes::formats {

// `content` starts on line 2.
inline std::string Definitions(const std::string& content) {
  return R"(<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL">)"
         "\n" +
         content + "</definitions>";
}

inline std::string Tag(const std::string& name, const std::string& id,
                       const std::string& content = "", const std::string& attributes = "") {
  return absl::StrCat("<", name, " id='", id, "' ", attributes, ">", content, "</", name, ">");
}

// An element for each of the space-separated ids.
inline std::string Tags(const std::string& name, const std::string& ids) {
  std::string xml;
  for (const absl::string_view id : absl::StrSplit(ids, ' ')) xml += Tag(name, std::string(id));
  return xml;
}

// "a>b>c d>e" are three sequence flows. The id of the first is "ab".
inline std::string Flows(const std::string& chains, const std::string& content = "") {
  std::string xml;
  for (const absl::string_view chain : absl::StrSplit(chains, ' ')) {
    const std::vector<std::string> ids = absl::StrSplit(chain, '>');
    for (size_t i = 1; i < ids.size(); ++i) {
      xml += Tag("sequenceFlow", ids[i - 1] + ids[i], content,
                 absl::StrCat("sourceRef='", ids[i - 1], "' targetRef='", ids[i], "'"));
    }
  }
  return xml;
}

// One process, with the start event "S".
inline std::string ModelWith(const std::string& content, const std::string& beside = "") {
  return Definitions(Tag("process", "P", Tag("startEvent", "S") + content) + beside);
}

inline ::testing::Matcher<const SchemaSource&> Warns(const std::string& text) {
  return ::testing::Field(&SchemaSource::warnings, ::testing::Contains(::testing::HasSubstr(text)));
}

}  // namespace foureyes::formats
