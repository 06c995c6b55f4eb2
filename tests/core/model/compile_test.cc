#include "core/model/compile.h"

#include <gmock/gmock.h>
#include <google/protobuf/text_format.h>
#include <gtest/gtest.h>

#include <random>

#include "core/base/limits.h"

namespace foureyes {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

// The users ann and bob and the steps a, b and c, with `more` in protobuf's text format.
v1::Schema SchemaWith(const std::string& more) {
  v1::Schema schema;
  EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(
      "users {id: 'ann' attributes {name: 'site' value: 'x'}} users {id: 'bob'} "
      "steps {id: 'a'} steps {id: 'b'} steps {id: 'c'} " +
          more,
      &schema));
  return schema;
}

Model ModelOf(const v1::Schema& schema) { return *Compile(schema).value(); }

std::string FaultOf(const v1::Schema& schema) {
  const absl::Status status = Compile(schema).status();
  EXPECT_EQ(status.code(), absl::StatusCode::kInvalidArgument);
  return std::string(status.message());
}

std::string RuleWith(const std::string& relation) {
  return "constraints {expression {relation {" + relation + "}}}";
}

TEST(CompileTest, NamesTheFieldTheCauseAndTheNearestName) {
  EXPECT_EQ(
      FaultOf(SchemaWith("steps {id: 'approve'} constraints {bind {steps: ['a', 'aprove']}}")),
      "constraints[0].bind.steps[1]: constraint \"c1\" names step \"aprove\", which does not "
      "exist. Did you mean \"approve\"?");
}

TEST(CompileTest, RefusesEachKindOfFault) {
  const std::string pair = "from: 'a' to: 'b' ";
  const std::pair<std::string, std::string> cases[] = {
      {"users {}", "users[2]: a user has no id"},
      {"users {id: 'ANN'}", R"("ann" and "ANN" are one person)"},
      {"users {id: '" + std::string(1025, 'x') + "'}", "the limit is 1024"},
      {"users {id: 'cy' roles: ['r', 'r']}", "twice"},
      {"users {id: 'cy' attributes {name: 'site'}}", "is empty"},
      {"users {id: 'cy' attributes [{name: 'n' value: 'x'}, {name: 'n' value: 'y'}]}", "twice"},
      {"roles {id: 'r'} roles {id: 'r'}", "defined twice"},
      {"roles {id: 'clerk'} roles {id: 'r' inherits: 'clerc'}", R"(Did you mean "clerk"?)"},
      {"roles {id: 'r' inherits: 's'} roles {id: 's' inherits: 'r'}", R"("r" -> "s" -> "r")"},
      {"steps {}", "a step has no id"},
      {"steps {id: 'a'}", "defined twice"},
      {"steps {id: 'd' users: 'anne'}", R"(Did you mean "ann"?)"},
      {"steps {id: 'd' users: ['bob', 'ann', 'Bob']}", R"(users[2]: step "d" lists "Bob" twice)"},
      {"steps {id: 'd' roles: 'boss'}", R"(role "boss", which does not exist)"},
      {"steps {id: 'd' after: 'd'}", "cycle"},
      {"steps {id: 'd' times: 1022}", "there are 1025 steps"},
      {"steps {id: 'd' times: 4294967295}", "the limit is 1024"},
      {"flow {}", "empty"},
      {"flow {parallel {}}", "no steps"},
      {"flow {loop {redo {step: 'a'}}}", "flow.loop.body"},
      {"flow {step: 'a'}", R"(step "b" is missing from the flow)"},
      {"flow {exclusive {parts {step: 'a'} parts {step: 'a'}}}", "in the flow twice"},
      {"steps {id: 'd' after: 'a'} flow {sequence {parts [{step: 'a'}, {step: 'b'}, {step: 'c'}, "
       "{step: 'd'}]}}",
       "but the schema has a flow"},
      {"relations {id: 'Same'}", "built in"},
      {"relations {id: 'r'} relations {id: 'r'}", "defined twice"},
      {"relations {id: 'r' pairs {from: 'ann' to: 'cy'}}", "relations[0].pairs[0]"},
      {"constraints {}", "has no rule"},
      {"constraints {id: 'c2' bind {steps: 'a'}} constraints {bind {steps: 'b'}}", "position"},
      {"constraints {separate {steps: 'a'}}", "only one step"},
      {"constraints {separate {steps: ['a', 'a']}}", "twice"},
      {"constraints {bind {}}", "no steps"},
      {"constraints {at_most {steps: 'a'}}", "from 1 to"},
      {"constraints {at_least {users: 4294967295 steps: 'a'}}", "from 1 to"},
      {"constraints {at_least {users: 1 steps: 'a'} released_by: 'b'}", "released_by"},
      {"constraints {one_team {steps: 'a'}}", "no teams"},
      {"constraints {one_team {steps: 'a' teams {}}}", "empty team"},
      {"constraints {expression {}}", "empty expression"},
      {"constraints {expression {any {}}}", "empty"},
      {"constraints {expression {negation {relation {" + pair + "is: 'same' ordered: true}}}}",
       "ordered"},
      {"constraints {expression {negation {relation {" + pair + "is: 'same'}}} released_by: 'c'}",
       "released_by"},
      {RuleWith("from: 'a' is: 'same'"), "both"},
      {RuleWith(pair), R"(needs "is")"},
      {RuleWith(pair + "is: 'diferent'"), R"(Did you mean "different"?)"},
      {RuleWith(pair + "is: 'same' attribute: 'sit'"), R"(no user has. Did you mean "site"?)"},
      {RuleWith(pair + "is: 'r' attribute: 'site'") + "relations {id: 'r'}", "compare attributes"},
      {RuleWith(pair + "to: 'c' is: 'same' ordered: true"), "ordered"},
      {RuleWith("from: 'a' to: 'a' is: 'same' ordered: true"), "ordered"},
  };
  for (const auto& [more, fault] : cases) {
    EXPECT_THAT(FaultOf(SchemaWith(more)), HasSubstr(fault)) << more;
  }
  EXPECT_THAT(FaultOf(v1::Schema()), HasSubstr("no steps"));
}

TEST(CompileTest, RefusesAFieldFromALaterRelease) {
  v1::Schema schema = SchemaWith("constraints {bind {steps: 'a'}}");
  ASSERT_TRUE(schema.mutable_constraints(0)->mutable_bind()->MergeFromString("\x78\x01"));
  EXPECT_THAT(FaultOf(schema), HasSubstr("constraints[0].bind: StepList has field number 15"));
}

TEST(CompileTest, LimitsNesting) {
  v1::Schema schema = SchemaWith(RuleWith("from: 'a' to: 'b' is: 'same'"));
  const auto negate = [&] {
    v1::Expression& expression = *schema.mutable_constraints(0)->mutable_expression();
    const v1::Expression inner = expression;
    *expression.mutable_negation() = inner;
  };
  for (int i = 0; i < limits::kNesting; ++i) negate();
  EXPECT_FALSE(ModelOf(schema).constraints[0].expression.complement);
  negate();
  EXPECT_THAT(FaultOf(schema), HasSubstr("nested too deeply"));
}

TEST(CompileTest, NeedsNoUsers) {
  v1::Schema schema;
  schema.add_steps()->set_id("a");
  EXPECT_TRUE(ModelOf(schema).steps[0].authorized.Empty());
}

TEST(CompileTest, NumbersSlotsAsTheFlowReads) {
  const Model model =
      ModelOf(SchemaWith("steps {id: 'd' times: 2} flow {sequence {parts [{step: 'c'}, "
                         "{loop {body {step: 'd'} redo {step: 'a'}}}, {step: 'b'}]}}"));
  EXPECT_THAT(model.step_of_slot, ElementsAre(2, 3, 3, 0, 1));
  EXPECT_EQ(model.steps[3].first_slot, 1);
}

TEST(CompileTest, NumbersSlotsSoThatAfterPointsBackwards) {
  const Model model = ModelOf(SchemaWith("steps {id: 'd' after: 'e'} steps {id: 'e' times: 2}"));
  EXPECT_THAT(model.step_of_slot, ElementsAre(0, 1, 2, 4, 4, 3));
}

TEST(CompileTest, PushesNegationDownToTheLeaves) {
  const Model model = ModelOf(SchemaWith(
      "constraints {expression {negation {all {"
      "parts {relation {from: ['c', 'a'] to: 'a' is: 'different'}} "
      "parts {negation {relation {from: 'a' to: 'c' is: 'different' attribute: 'site'}}}}}}}" +
      RuleWith("from: 'a' to: 'b' is: 'Different' attribute: 'site' ordered: true")));
  const Expression& root = model.constraints[0].expression;
  EXPECT_THAT(model.constraints[0].steps, ElementsAre(0, 2));
  EXPECT_FALSE(root.all);
  ASSERT_EQ(root.parts.size(), 2);
  EXPECT_THAT(root.parts[0].from, ElementsAre(0, 2));
  EXPECT_TRUE(root.parts[0].all);
  EXPECT_FALSE(root.parts[0].complement);
  EXPECT_EQ(root.parts[0].relation->kind(), UserRelation::Kind::kSameUser);
  EXPECT_FALSE(root.parts[1].all);
  EXPECT_FALSE(root.parts[1].complement);
  EXPECT_EQ(root.parts[1].relation->kind(), UserRelation::Kind::kDifferentValue);
  EXPECT_EQ(root.parts[1].relation->ValueOf(1), UserRelation::kNoValue);
  EXPECT_EQ(root.parts[1].relation, model.constraints[1].expression.relation);
  EXPECT_TRUE(model.constraints[1].ordered);
}

std::string RoleName(size_t number) { return "r" + std::to_string(number); }

TEST(CompileTest, FollowsALongChainOfRolesToOneThatIsOnlyInherited) {
  constexpr int kRoles = 50'000;
  v1::Schema schema = SchemaWith("users {id: 'cy' roles: 'r0'}");
  for (int i = 0; i < kRoles; ++i) {
    v1::Role& role = *schema.add_roles();
    role.set_id(RoleName(i));
    role.add_inherits(RoleName(i + 1));
  }
  schema.mutable_steps(0)->add_roles(RoleName(kRoles));
  EXPECT_EQ(ModelOf(schema).steps[0].authorized, UserSet{2});
}

bool Reaches(const v1::Schema& schema, const std::string& from, const std::string& to) {
  for (const std::string& next : schema.roles(std::stoi(from.substr(1))).inherits()) {
    if (Reaches(schema, next, to)) return true;
  }
  return from == to;
}

TEST(CompileTest, AuthorizesAsAPlainSearchOfTheRolesDoes) {
  constexpr size_t kRoles = 12;
  std::mt19937 random(1);
  v1::Schema schema;
  for (size_t i = 0; i < kRoles; ++i) {
    schema.add_roles()->set_id(RoleName(i));
    for (size_t other = i + 1; other < kRoles; ++other) {
      if (random() % 4 == 0) schema.mutable_roles()->rbegin()->add_inherits(RoleName(other));
    }
    v1::Step& step = *schema.add_steps();
    step.set_id(RoleName(i));
    step.add_roles(RoleName(i));
  }
  for (int i = 0; i < 300; ++i) {
    v1::User& user = *schema.add_users();
    user.set_id(std::to_string(i));
    // Some roles are common, and some rare.
    user.add_roles(RoleName(random() % (1 + (random() % kRoles))));
  }
  for (const Step& step : ModelOf(schema).steps) {
    for (UserId user = 0; user < schema.users_size(); ++user) {
      EXPECT_EQ(step.authorized.Contains(user),
                Reaches(schema, schema.users(user).roles(0), step.id));
    }
  }
}

}  // namespace
}  // namespace foureyes
