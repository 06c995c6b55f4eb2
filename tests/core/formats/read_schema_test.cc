#include "core/formats/read_schema.h"

#include <gmock/gmock.h>

#include <filesystem>

#include "core/base/limits.h"
#include "core/formats/load_document.h"
#include "tests/core/formats/reading.h"

namespace foureyes::formats {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

TEST(ReadSchemaTest, MapsEachKeyToItsField) {
  EXPECT_EQ(
      Described(R"(
case_sensitive_users: true
roles: {m: {inherits: [c]}}
users: {u: {roles: [m], attributes: {site: 010}}, v: {roles: []}}
relations: {r: [[u, v]], none: []}
steps: {a: {title: T, users: [u], roles: [c], after: [], times: 010}}
flow: {xor: [{or: [a]}, {optional: b}, {loop: {do: c, redo: {parallel: [d]}}}]}
constraints:
  - {id: i, description: D, at_most: {users: 2, steps: [a]}, released_by: [b]}
  - one_team: {steps: [a], teams: [[u], [v]]}
  - not: {any: [{relation: {from: [a], to: b, is: same, attribute: site, ordered: true}}]}
)"),
      R"(name: "f" roles { id: "m" inherits: "c" } )"
      R"(users { id: "u" roles: "m" attributes { name: "site" value: "010" } } users { id: "v" } )"
      R"(relations { id: "r" pairs { from: "u" to: "v" } } relations { id: "none" } )"
      R"(steps { id: "a" title: "T" users: "u" roles: "c" times: 10 } )"
      R"(flow { exclusive { parts { inclusive { parts { step: "a" } } } )"
      R"(parts { optional { step: "b" } } )"
      R"(parts { loop { body { step: "c" } redo { parallel { parts { step: "d" } } } } } } } )"
      R"(constraints { id: "i" description: "D" at_most { users: 2 steps: "a" } released_by: "b" } )"
      R"(constraints { one_team { steps: "a" teams { users: "u" } teams { users: "v" } } } )"
      R"(constraints { expression { negation { any { parts { relation { )"
      R"(from: "a" to: "b" is: "same" attribute: "site" ordered: true } } } } } } )"
      R"(case_sensitive_users: true)");
}

TEST(ReadSchemaTest, OtherSpellingsReadAlike) {
  const std::pair<const char*, const char*> cases[] = {
      {"users:\n  007: {}\n  no: {}\n  null: {}\n  ~: {}\nsteps: {NULL: {users: [null, ~]}}\nflow: "
       "NULL",
       R"({"users": {"007": {}, "no": {}, "null": {}, "~": {}}, "steps": {"NULL": {"users": ["null", "~"]}}, "flow": "NULL"})"},
      {"steps: {😀ë: {times: 2}}",
       "\t{\n\t\"steps\":\t{\"\\ud83d\\ude00\\u00eb\":{\"times\":2}}}\n"},
      {R"(steps: {"a\_\Nà": {}})", R"({"steps": {"a\u00a0\u0085à": {}}})"},
      {"steps: {a: &x {users: &y [&z u]}, b: *x, c: {users: *y}, *z : {}}",
       "steps: {a: {users: [u]}, b: {users: [u]}, c: {users: [u]}, u: {}}"},
      {"\uFEFF---\r\n\r\nSTEPS :  \r\n\u00A0 a: {Users: u}\t\r\n...\r\n",
       "{steps: {a: {users: [u]}}}"},
      {"# Steps: 1\n# Users: 0\nsteps: {a: {}}\nflow: {optional: [a]}",
       "steps: {a: {}}\nflow: {optional: a}"},
      {"steps: {a: {users: [u]}}", "// One\n{\"steps\": {\"a\": {\"users\": [ // Two\n\"u\",]}}}"},
      {"steps: {}\ndescription: |\n  text\n", R"({"steps": {}, "description": "text\n",})"},
  };
  for (const auto& [one, other] : cases) EXPECT_EQ(Described(one), Described(other));
}

TEST(ReadSchemaTest, RefusesWithTheLineAndTheCause) {
  const std::pair<const char*, const char*> cases[] = {
      {"constraint: []", R"(f:3: unknown key "constraint". Did you mean "constraints"?)"},
      {"constraints: []\nConstraints: []",
       R"(f:4: "Constraints" is given twice; the first is on line 3)"},
      {"roles:\n  r: {}\n  r: {}", R"(f:5: "r" is given twice)"},
      {"constraints:", R"(f:3: "constraints" must be a list, but has no value)"},
      {"constraints:\n-\n- bind: [a]", R"(f:4: an item of "constraints" must be a map)"},
      {"constraints:\n- bind: [a]\n  separate: [a, b]",
       R"(f:5: "separate" cannot stand beside "bind")"},
      {"constraints:\n- id: x", R"(f:4: an item of "constraints" needs one of)"},
      {"constraints:\n- separate: a, b", R"(f:4: "separate" must be a list)"},
      {"constraints:\n- bind: [a]\n  released_by: null", R"(f:5: "released_by" must be a list)"},
      {"constraints:\n- bind: [a]\n  ordered: true", R"(f:5: "ordered" belongs inside)"},
      {"constraints:\n- at_most: {users: 0, steps: [a]}", R"(f:4: "users" must be a whole number)"},
      {"constraints:\n- at_most: {users: 1.5, steps: [a]}",
       R"(f:4: "users" must be a whole number)"},
      {"constraints:\n- at_most: {steps: [a]}", R"(f:4: "at_most" needs "users")"},
      {"constraints:\n- one_team: {steps: [a], teams: [u, v]}",
       R"(f:4: an item of "teams" must be)"},
      {"constraints:\n- relation: {from: a, to: b, is: same, attribute: ''}",
       R"(f:4: "attribute" is empty)"},
      {"constraints:\n- relation: {from: a, to: b, is: same, ordered: ture}",
       R"(f:4: "ordered" must be true or false)"},
      {"constraints:\n- relation: {from: a, to: b, is: !not same}", R"(f:4: the tag "!not")"},
      {"constraints:\n- not: {separate: [a, b]}", R"(f:4: unknown key "separate")"},
      {"constraints:\n- bind: [a]\n- separate:\n  - a\n  - x",
       R"(f:7: constraint "c2" names step "x")"},
      {"constraints:\n- all:\n  - relation:\n      from: a\n      to: b\n      is: x",
       R"(f:8: constraint "c1" names relation)"},
      {"flow:\n  xor:\n  - a\n  - loop:\n      do: b\n      redo: a",
       R"(f:8: step "a" stands in the flow twice)"},
      {"flow: a", R"(f:2: step "b" is missing)"},
      {"flow: [a, b]", R"(f:3: "flow" is a bare list)"},
      {"flow:\nnull: x", R"(f:4: unknown key "null")"},
      {"relations:\n  r:\n  - [u, v]\n  - [u]", R"(f:6: an item of "r" must be a pair)"},
      {"relations:\n  r:\n  - [u, v]\n  - [u, x]", R"(f:6: relation "r" names user "x")"},
      {"roles: {r: {<<: {inherits: []}}}", "f:3: merge keys"},
      {"roles: {[r]: {}}", "f:3: a key must be text"},
      {"roles: &r {r: *r}", "f:3: this alias stands inside"},
      {"roles:\n\tr: {}", "f:4: invalid YAML"},
      {"---\nconstraints: []", "f:3: a second YAML document"},
      {"description: 'oops\nconstraints: [{bind: [a]}]",
       "f:3: invalid YAML: a quote is never closed"},
      {"constraints: [{bind: [a]}", "f:3: invalid YAML"},
  };
  for (const auto& [more, fault] : cases) {
    EXPECT_THAT(
        Refusal(std::string("users: {u: {}, v: {}}\nsteps: {a: {}, b: {}}\n") + more + "\n"),
        StartsWith(fault));
  }
}

TEST(ReadSchemaTest, AMissingValueIsNeverAnId) {
  EXPECT_THAT(Refusal("users:\n  u:\n    roles:\n    -\n  null: {}\nsteps: {a: {}}"),
              HasSubstr("no value"));
  EXPECT_THAT(Refusal("users: {u: {attributes: {site: ~}}}\nsteps: {a: {}}"), HasSubstr("is null"));
  EXPECT_THAT(Refusal(R"({"steps": {"a": {"users": [null]}}})"), HasSubstr("no value"));
  for (const char* text : {"", "# Nothing\n", "---\n"}) {
    EXPECT_EQ(Refusal(text), "f: the document is empty.");
  }
}

TEST(ReadSchemaTest, RefusesBrokenJson) {
  const std::pair<const char*, const char*> cases[] = {
      {"{\"steps\": {}\n\"name\": \"x\"}", "f:2: invalid JSON: expected ',' or '}'"},
      {R"({"name": "\ud83d"})", "f:1: invalid JSON: expected the escape of a whole character"},
      {R"({"name": "x\)", "f:1: invalid JSON"},
      {R"({"name": x})", "f:1: invalid JSON: expected a value"},
      {R"({"steps": {}} {})", "f:1: invalid JSON: expected the end"},
      {R"({"steps": {}, "steps": {}})", R"(f:1: "steps" is given twice)"},
  };
  for (const auto& [text, fault] : cases) {
    EXPECT_THAT(Refusal(text, v1::FORMAT_JSON), StartsWith(fault));
  }
}

TEST(ReadSchemaTest, LimitsNesting) {
  const auto nested = [](int depth) {
    return "steps: {a: {}}\nflow: " + Repeated("{xor: [", depth) + "a" + Repeated("]}", depth);
  };
  EXPECT_TRUE(Compile(ReadText(nested(limits::kNesting)).value().schema).ok());
  EXPECT_THAT(Refusal(nested(limits::kNesting + 1)), HasSubstr("nested too deeply"));
  EXPECT_THAT(Refusal(Repeated("- ", 100'000)), HasSubstr("nested too deeply"));
  EXPECT_THAT(Refusal(Repeated("[", 100'000), v1::FORMAT_JSON), HasSubstr("nested too deeply"));
  EXPECT_THAT(Refusal(Repeated("[", 1'000'000)), HasSubstr("too long"));
}

TEST(ReadSchemaTest, LimitsAliases) {
  std::string text = "steps: {a: {}}\nconstraints:\n- &e0 {relation: {from: a, to: a, is: same}}\n";
  for (int i = 0; i < 12; ++i) {
    text += "- &e" + std::to_string(i + 1) + " {all: [" +
            Repeated("*e" + std::to_string(i) + ", ", 9) + "]}\n";
  }
  EXPECT_THAT(Refusal(text), HasSubstr("aliases expand too far"));
}

TEST(ReadSchemaTest, LoadsAndCompilesEveryExample) {
  int count = 0;
  for (const auto& entry : std::filesystem::directory_iterator(FOUREYES_SOURCE_DIR "/examples")) {
    const std::filesystem::path& path = entry.path();
    if (path.extension() != ".yaml" || path.stem().has_extension()) continue;
    const absl::StatusOr<SchemaSource> source = ReadSchema(LoadDocument(path).value());
    ASSERT_TRUE(source.ok()) << source.status();
    EXPECT_EQ(source->schema.name(), path.stem());
    EXPECT_EQ(Compile(source->schema, source->locate).status(), absl::OkStatus());
    ++count;
  }
  EXPECT_GE(count, 4);
}

TEST(ReadSchemaTest, SaysWhyAFileCannotBeRead) {
  EXPECT_EQ(LoadDocument("no/such.yaml").status().message(),
            "no/such.yaml: cannot be read: No such file or directory.");
  EXPECT_EQ(LoadDocument(".").status().message(), ".: cannot be read: Is a directory.");
}

}  // namespace
}  // namespace foureyes::formats
