#include <algorithm>
#include <pugixml.hpp>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/formats/csv/transcode.h"
#include "core/formats/logs/log_formats.h"
#include "core/formats/source_map.h"

namespace foureyes::formats {
namespace {

// The code page in the XML declaration. Unicode needs no name, and is often given a wrong one.
std::string DeclaredCodePage(std::string_view bytes) {
  if (!bytes.starts_with("<?xml")) return "";
  const std::string_view declaration = bytes.substr(0, bytes.find('>'));
  const size_t open = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (open == std::string_view::npos) return "";
  const std::string_view rest = declaration.substr(open + 1);
  const std::string name(rest.substr(0, rest.find(declaration[open])));
  return absl::StartsWithIgnoreCase(name, "utf") ? "" : name;
}

bool IsElement(pugi::xml_node node, std::string_view local_name) {
  const std::string_view name = node.name();
  return name.substr(name.find(':') + 1) == local_name;
}

std::string_view XesAttribute(pugi::xml_node owner, const std::string& key) {
  const absl::string_view value = absl::StripAsciiWhitespace(
      owner.find_child_by_attribute("key", key.c_str()).attribute("value").value());
  return {value.data(), value.size()};
}

std::string KeyOr(const std::string& given, const char* usual) {
  return given.empty() ? usual : given;
}

class XesLogReader {
 public:
  XesLogReader(std::string text, LogBuilder& builder) : text_(std::move(text)), builder_(builder) {
    // Parsing changes the text, so its lines are noted first.
    for (size_t at = text_.find('\n'); at != std::string::npos; at = text_.find('\n', at + 1)) {
      line_ends_.push_back(static_cast<ptrdiff_t>(at));
    }
  }

  absl::Status Read() {
    pugi::xml_document document;
    const pugi::xml_parse_result parsed = document.load_buffer_inplace(
        text_.data(), text_.size(), pugi::parse_default, pugi::encoding_utf8);
    if (!parsed) {
      return Fault(parsed.offset,
                   absl::StrCat("this is not well-formed XML: ", parsed.description(), "."));
    }
    // Files that were joined have several.
    for (const pugi::xml_node root : document) FOUREYES_RETURN_IF_ERROR(ReadRoot(root));
    return absl::OkStatus();
  }

 private:
  absl::Status ReadRoot(pugi::xml_node root) {
    if (!IsElement(root, "log")) {
      return Fault(root.offset_debug(), "this is XML, but not XES: its root is " +
                                            Quoted(root.name()) + ", and not \"log\".");
    }
    for (const pugi::xml_node child : root) {
      if (IsElement(child, "trace")) FOUREYES_RETURN_IF_ERROR(ReadTrace(child));
      if (IsElement(child, "event")) {
        return Fault(child.offset_debug(), "this event is in no trace, so it has no case.");
      }
    }
    return absl::OkStatus();
  }

  absl::Status ReadTrace(pugi::xml_node trace) {
    ++traces_;
    const std::string_view id = XesAttribute(trace, case_key_);
    if (id.empty() && !builder_.options().case_column.empty()) {
      return Fault(trace.offset_debug(), "this trace has no attribute " + Quoted(case_key_) + ".");
    }
    const int number = builder_.AddCase(id.empty() ? absl::StrCat("trace ", traces_) : id);
    for (const pugi::xml_node event : trace) {
      if (!IsElement(event, "event")) continue;
      FOUREYES_RETURN_IF_ERROR(
          builder_.AddEvent(number, {.activity = XesAttribute(event, activity_key_),
                                     .user = XesAttribute(event, user_key_),
                                     .time = XesAttribute(event, time_key_),
                                     .lifecycle = XesAttribute(event, lifecycle_key_),
                                     .instance = XesAttribute(event, instance_key_),
                                     .line = LineAt(event.offset_debug())}));
      builder_.ReportProgress(static_cast<double>(event.offset_debug()) /
                              static_cast<double>(text_.size()));
    }
    return absl::OkStatus();
  }

  int LineAt(ptrdiff_t offset) const {
    return static_cast<int>(std::ranges::lower_bound(line_ends_, offset) - line_ends_.begin()) + 1;
  }

  absl::Status Fault(ptrdiff_t offset, const std::string& cause) const {
    return FaultAt(builder_.filename(), LineAt(offset), cause);
  }

  std::string text_;
  LogBuilder& builder_;
  const std::string case_key_ = KeyOr(builder_.options().case_column, "concept:name");
  const std::string activity_key_ = KeyOr(builder_.options().activity_column, "concept:name");
  const std::string user_key_ = KeyOr(builder_.options().user_column, "org:resource");
  const std::string time_key_ = KeyOr(builder_.options().time_column, "time:timestamp");
  const std::string lifecycle_key_ =
      KeyOr(builder_.options().lifecycle_column, "lifecycle:transition");
  const std::string instance_key_ = "concept:instance";
  std::vector<ptrdiff_t> line_ends_;
  int traces_ = 0;
};

}  // namespace

absl::Status ReadXesLog(std::string bytes, LogBuilder& builder) {
  const std::string& given = builder.options().encoding;
  const std::string code_page = given.empty() ? DeclaredCodePage(bytes) : given;
  FOUREYES_ASSIGN_OR_RETURN(std::string text,
                            Transcode(std::move(bytes), builder.filename(), code_page));
  return XesLogReader(std::move(text), builder).Read();
}

}  // namespace foureyes::formats
