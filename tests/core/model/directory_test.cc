#include "core/model/directory.h"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/formats/read_directory.h"
#include "core/formats/read_schema.h"
#include "core/monitor/monitor.h"

namespace foureyes {
namespace {

using testing::HasSubstr;

v1::Document DocumentOf(const std::string& text) {
  v1::Document document;
  document.set_content(text);
  return document;
}

class DirectoryTest : public testing::Test {
 protected:
  absl::StatusOr<std::shared_ptr<const Model>> With(const std::string& schema) {
    const v1::Directory directory = formats::ReadDirectory(DocumentOf(R"(
roles: {boss: {inherits: [unheld]}}
users: {ann: {roles: [boss]}, ben: {}, cy: {absent: true}}
relations: {knows: [[gone, ann]]})"))
                                        .value()
                                        .directory;
    EXPECT_EQ(CheckDirectory(directory), absl::OkStatus());
    const auto source = formats::ReadSchema(DocumentOf("directory: d\n" + schema));
    const auto whole = WithDirectory(source.value().schema, directory, warnings);
    if (!whole.ok()) return whole.status();
    return Compile(*whole);
  }

  // Why the user may not do "b" after "gone" did "a", under these constraints.
  v1::Reason ReasonFor(const std::string& user, const std::string& constraints) {
    const Monitor monitor(
        With("steps: {a: {users: [gone, ben]}, b: {users: [gone, ann, ben, cy]}}\n"
             "constraints: " +
             constraints)
            .value());
    v1::CheckRequest request;
    request.add_history()->set_step("a");
    request.mutable_history(0)->set_user("gone");
    request.set_step("b");
    request.set_user(user);
    Budget budget;
    return monitor.Check(request, budget).value().reason();
  }

  std::vector<std::string> warnings;
};

TEST_F(DirectoryTest, WhatTheDirectoryLacksAuthorizesNobody) {
  const auto model = With("steps: {a: {users: [gone], roles: [nobodys]}, b: {roles: [unheld]}}");
  EXPECT_TRUE(model.value()->steps[0].authorized.Empty());
  EXPECT_EQ(model.value()->steps[1].authorized.Count(), 1);
  EXPECT_THAT(warnings, testing::IsSupersetOf({HasSubstr("\"gone\""), HasSubstr("\"nobodys\"")}));
  EXPECT_EQ(ReasonFor("gone", "[]"), v1::REASON_NOT_AUTHORIZED);
  EXPECT_EQ(ReasonFor("cy", "[]"), v1::REASON_USER_UNAVAILABLE);
}

TEST_F(DirectoryTest, WhoHasLeftStaysInTheirTeamsAndPairs) {
  for (const char* rule : {"[{one_team: {steps: [a, b], teams: [[gone, ann], [ben], [left]]}}]",
                           "[{relation: {from: a, to: b, is: knows}}]"}) {
    EXPECT_EQ(ReasonFor("ann", rule), v1::REASON_UNSPECIFIED) << rule;
    EXPECT_EQ(ReasonFor("ben", rule), v1::REASON_VIOLATES_CONSTRAINT) << rule;
  }
}

TEST_F(DirectoryTest, AnAttributeThatNobodyHasIsNeitherSameNorDifferent) {
  for (const std::string is : {"same", "different"}) {
    const std::string rule = "{relation: {from: a, to: b, is: " + is + ", attribute: site}}";
    EXPECT_EQ(ReasonFor("ann", "[" + rule + "]"), v1::REASON_VIOLATES_CONSTRAINT);
    EXPECT_EQ(ReasonFor("ann", absl::StrCat("[{any: [{not: ", rule, "}, ", rule, "]}]")),
              v1::REASON_UNSPECIFIED);
  }
  EXPECT_THAT(warnings, testing::Contains(HasSubstr("attribute \"site\"")));
}

TEST_F(DirectoryTest, RefusesAMissingRelationAndPeopleInBothPlaces) {
  EXPECT_THAT(
      With("steps: {a: {}, b: {}}\nconstraints: [{not: {relation: {from: a, to: b, is: know}}}]")
          .status()
          .ToString(),
      HasSubstr("Did you mean \"knows\"?"));
  EXPECT_THAT(With("users: {ann: {}}\nsteps: {a: {}}").status().ToString(),
              HasSubstr("belong there"));
}

}  // namespace
}  // namespace foureyes
