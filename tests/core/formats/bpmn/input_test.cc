#include "core/formats/write_yaml.h"
#include "tests/core/formats/bpmn/models.h"

namespace foureyes::formats {
namespace {

using ::testing::HasSubstr;

std::string Named(const std::string& name) {
  return ModelWith(Tag("task", "a", "", "name='" + name + "'") + Flows("S>a"));
}

std::string TitleIn(const std::string& xml) {
  return ReadText(xml).value().schema.steps(0).title();
}

TEST(BpmnInputTest, ReadsTheEncodingThatIsShownOrDeclared) {
  const auto declaring = [](const std::string& name) {
    return "<?xml version='1.0' encoding='" + name + "'?>";
  };
  EXPECT_EQ(TitleIn(declaring("ISO-8859-1") + Named("Zo\xEB")), "Zoë");
  EXPECT_EQ(TitleIn(declaring("windows-1252") + Named("5 \x80")), "5 €");
  EXPECT_EQ(TitleIn("\xEF\xBB\xBF" + declaring("ISO-8859-1") + Named("Zoë")), "Zoë");
  std::string wide = "\xFF\xFE";
  for (const char byte : declaring("UTF-16") + Named("Zo\xEB")) wide += {byte, '\0'};
  EXPECT_EQ(TitleIn(wide), "Zoë");
  EXPECT_EQ(TitleIn(Named("&#xD800;")), "\uFFFD\uFFFD\uFFFD");
  EXPECT_THAT(Refusal(Named("Zo\xEB")), HasSubstr("f:2: this is not valid UTF-8"));
  EXPECT_THAT(Refusal(declaring("EBCDIC") + Named("a")), HasSubstr("is not supported"));
}

TEST(BpmnInputTest, SaysWhatIsMalformed) {
  EXPECT_EQ(Refusal(Definitions("<process>\n</task>")),
            "f:3: this is not well-formed XML: start-end tags mismatch.");
  EXPECT_THAT(Refusal(Definitions("<process id='a' id='b'/>")),
              HasSubstr(R"("id" is given twice)"));
  EXPECT_THAT(Refusal(Named("a") + Named("b")), HasSubstr("second root"));
  EXPECT_THAT(Refusal("<html/>"), HasSubstr("not the root of a BPMN 2.0 model"));
  EXPECT_THAT(Refusal(Definitions("")), HasSubstr("has no process"));
  EXPECT_THAT(Refusal(ModelWith(Tags("task", "a a"))),
              HasSubstr("has the id of the element at f:2"));
  EXPECT_THAT(Refusal("steps: {a: {}}", v1::FORMAT_BPMN), HasSubstr("not well-formed"));
}

TEST(BpmnInputTest, RefusesWhatWouldExplode) {
  EXPECT_THAT(Refusal("<!DOCTYPE d [<!ENTITY a 'aa'><!ENTITY b '&a;&a;'>]>" + Named("&b;")),
              HasSubstr("such as entities"));
  std::string nested;
  for (int i = 0; i < 50'000; ++i) absl::StrAppend(&nested, "<subProcess id='u", i, "'>");
  EXPECT_THAT(Refusal(ModelWith(nested + Repeated("</subProcess>", 50'000))),
              HasSubstr("nested too deeply"));
  std::string doubling;
  for (int i = 0; i < 30; ++i) {
    const std::string next = absl::StrCat("calledElement='p", i + 1, "'");
    doubling += Tag("process", absl::StrCat("p", i),
                    Tag("callActivity", "a", "", next) + Tag("callActivity", "b", "", next));
  }
  EXPECT_THAT(Refusal(Definitions(doubling)), HasSubstr("makes the model too large"));
}

TEST(BpmnInputTest, ALongChainOfEarlyExitsStaysWithinTheNestingLimit) {
  std::string content = Tag("endEvent", "E") + Flows("S>t0");
  for (int i = 0; i < 200; ++i) {
    content += Tag("task", absl::StrCat("t", i)) + Tag("exclusiveGateway", absl::StrCat("g", i)) +
               Flows(absl::StrCat("t", i, ">g", i, ">t", i + 1, " g", i, ">E"));
  }
  const SchemaSource source = ReadText(ModelWith(content + Tag("task", "t200"))).value();
  EXPECT_THAT(source, ::testing::Not(Warns("any order")));
  EXPECT_EQ(Compile(ReadText(WriteYaml(source.schema)).value().schema).status(), absl::OkStatus());
}

}  // namespace
}  // namespace foureyes::formats
