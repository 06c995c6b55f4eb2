#include <algorithm>
#include <utility>

#include "absl/container/flat_hash_set.h"
#include "absl/strings/ascii.h"
#include "core/base/status_macros.h"
#include "core/base/text.h"
#include "core/formats/bpmn/xml.h"
#include "core/formats/csv/transcode.h"
#include "core/formats/source_map.h"

namespace foureyes::formats::bpmn {
namespace {

constexpr size_t kMostAttributes = 256;
constexpr size_t kLongestName = 8192;
constexpr size_t kLongestDeclaration = 200;

// The code page that the XML declaration names, or "" for Unicode, which shows itself.
absl::StatusOr<std::string> DeclaredCodePage(std::string_view bytes, std::string_view filename) {
  std::string head = absl::AsciiStrToLower(std::string(bytes.substr(0, kLongestDeclaration)));
  head.resize(std::min(head.size(), head.find("?>")));
  const size_t open = head.find_first_of("\"'", head.find("encoding"));
  if (head.find("<?xml") == std::string::npos || open == std::string::npos) return "";
  std::string name = head.substr(open + 1, head.find(head[open], open + 1) - open - 1);
  if (name.starts_with("utf") || name.ends_with("ascii")) return "";
  // The name comes from outside, so only plain converters are loaded.
  for (const std::string_view family : {"iso-8859-", "iso8859-", "latin", "windows-", "cp125",
                                        "shift_jis", "euc-", "gb", "big5", "koi8-"}) {
    if (name.starts_with(family) && name.find('/') == std::string::npos) return name;
  }
  return FaultAt(filename, 1,
                 "the encoding " + Quoted(name) + " is not supported. Save the file as UTF-8.");
}

// In document order, without recursion.
pugi::xml_node NextNode(pugi::xml_node node) {
  if (!node.first_child().empty()) return node.first_child();
  while (!node.empty() && node.next_sibling().empty()) node = node.parent();
  return node.next_sibling();
}

// What pugixml lets pass, as a sentence. Empty if there is nothing.
std::string FlawOf(pugi::xml_node node) {
  if (node.type() == pugi::node_doctype &&
      std::string_view(node.value()).find("<!") != std::string_view::npos) {
    return "the DOCTYPE has declarations, such as entities. These are not supported.";
  }
  if (node.type() == pugi::node_element && node.parent().type() == pugi::node_document &&
      node.previous_sibling().type() == pugi::node_element) {
    return "this is not well-formed XML: there is a second root element.";
  }
  absl::flat_hash_set<std::string_view> names;
  for (const pugi::xml_attribute attribute : node.attributes()) {
    if (!names.insert(attribute.name()).second) {
      return "this is not well-formed XML: attribute " + Quoted(attribute.name()) +
             " is given twice.";
    }
    // These are read again for each use, so their length must be bounded.
    static constexpr std::string_view kNames[] = {"id", "name", "default", "calledElement",
                                                  "processId"};
    if (std::ranges::count(kNames, attribute.name()) > 0 &&
        std::string_view(attribute.value()).size() > kLongestName) {
      return "attribute " + Quoted(attribute.name()) + " has more than " +
             std::to_string(kLongestName) + " bytes.";
    }
    if (names.size() > kMostAttributes) {
      return "an element has more than " + std::to_string(kMostAttributes) + " attributes.";
    }
  }
  return "";
}

}  // namespace

bool LooksLikeXml(std::string_view bytes) {
  // White space, the zero bytes of wide encodings, and the bytes of byte-order marks.
  using std::string_view_literals::operator""sv;
  const size_t first = bytes.find_first_not_of(" \t\r\n\0\xEF\xBB\xBF\xFE\xFF"sv);
  return first != std::string_view::npos && bytes[first] == '<';
}

absl::StatusOr<std::unique_ptr<const XmlFile>> XmlFile::Parse(std::string_view bytes,
                                                              std::string_view filename) {
  FOUREYES_ASSIGN_OR_RETURN(const std::string code_page, DeclaredCodePage(bytes, filename));
  FOUREYES_ASSIGN_OR_RETURN(const std::string text,
                            Transcode(std::string(bytes), filename, code_page));
  auto file = std::make_unique<XmlFile>();
  file->filename_ = filename;
  for (size_t at = text.find('\n'); at != std::string::npos; at = text.find('\n', at + 1)) {
    file->line_starts_.push_back(static_cast<ptrdiff_t>(at) + 1);
  }
  const pugi::xml_parse_result result = file->document_.load_buffer(
      text.data(), text.size(), pugi::parse_default | pugi::parse_doctype, pugi::encoding_utf8);
  if (!result) {
    return FaultAt(
        filename, file->LineAt(result.offset),
        "this is not well-formed XML: " + absl::AsciiStrToLower(result.description()) + ".");
  }
  FOUREYES_RETURN_IF_ERROR(file->CheckWellFormed());
  return file;
}

absl::Status XmlFile::CheckWellFormed() const {
  for (pugi::xml_node node = document_.first_child(); !node.empty(); node = NextNode(node)) {
    if (const std::string flaw = FlawOf(node); !flaw.empty()) {
      return FaultAt(filename_, LineAt(node.offset_debug()), flaw);
    }
  }
  return absl::OkStatus();
}

int XmlFile::LineAt(ptrdiff_t offset) const {
  return static_cast<int>(std::ranges::upper_bound(line_starts_, offset) - line_starts_.begin()) +
         1;
}

}  // namespace foureyes::formats::bpmn
