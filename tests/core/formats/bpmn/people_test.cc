#include "absl/strings/str_join.h"
#include "core/formats/load_document.h"
#include "tests/core/formats/bpmn/models.h"
#include "tests/core/support/schemas.h"

namespace foureyes::formats {
namespace {

using ::testing::HasSubstr;

std::string Lane(const std::string& name, const std::string& member,
                 const std::string& inner = "") {
  return Tag("lane", "L" + name, "<flowNodeRef>" + member + "</flowNodeRef>" + inner,
             "name='" + name + "'");
}

// The task "a", in the lane "Clerks".
std::string TaskModel(const std::string& attributes, const std::string& content = "") {
  return ModelWith(Tag("laneSet", "LS", Lane("Clerks", "a")) +
                       Tag("userTask", "a", content, attributes) + Flows("S>a"),
                   Tag("resource", "R", "", "name='Auditors'"));
}

// The first step's "users|roles".
std::string Who(const absl::StatusOr<SchemaSource>& source) {
  EXPECT_EQ(Compile(source.value().schema).status(), absl::OkStatus());
  const v1::Step& step = source->schema.steps(0);
  return absl::StrJoin(step.users(), ",") + "|" + absl::StrJoin(step.roles(), ",");
}
std::string Who(const std::string& xml) { return Who(ReadText(xml)); }

std::string Owner(const std::string& expression) {
  return "<potentialOwner><resourceAssignmentExpression><formalExpression>" + expression +
         "</formalExpression></resourceAssignmentExpression></potentialOwner>";
}

std::string Zeebe(const std::string& attributes) {
  return "<extensionElements><z:assignmentDefinition "
         "xmlns:z='http://camunda.org/schema/zeebe/1.0' " +
         attributes + "/></extensionElements>";
}

constexpr const char* kCamunda = "xmlns:c='http://camunda.org/schema/1.0/bpmn' ";

TEST(BpmnPeopleTest, TheInnermostLaneIsTheRole) {
  EXPECT_EQ(Who(TaskModel("")), "|Clerks");
  const auto in_lanes = [](const std::string& lanes) {
    return ModelWith(Tag("laneSet", "LS", lanes) + Tag("subProcess", "U", Tag("task", "a")) +
                     Flows("S>U"));
  };
  EXPECT_EQ(
      Who(in_lanes(Lane("Office", "U", Tag("childLaneSet", "C", Lane("Head&#10; clerk", "U"))))),
      "|Head clerk");
  EXPECT_EQ(Who(in_lanes(Lane("Sales", "a") + Lane("Berlin", "a"))), "|");
  EXPECT_THAT(ReadText(in_lanes("")).value(), Warns(R"(task "a" has no lane and no performer)"));
}

TEST(BpmnPeopleTest, WhatATaskSaysReplacesItsLane) {
  for (const std::string space :
       {"http://camunda.org/schema/1.0/bpmn", "http://activiti.org/bpmn",
        "http://flowable.org/bpmn", "http://operaton.org/schema/1.0/bpmn"}) {
    EXPECT_EQ(
        Who(TaskModel("xmlns:e='" + space +
                      "' e:assignee='ann' e:candidateUsers='bo, Ann,' e:candidateGroups='g,h,g'")),
        "ann,bo|g,h");
  }
  EXPECT_EQ(Who(TaskModel("", Zeebe("assignee='ann' candidateGroups='g, h'"))), "ann|g,h");
  EXPECT_EQ(Who(TaskModel("", Owner("user(ann), group( g ), h"))), "ann|g,h");
  EXPECT_EQ(Who(TaskModel("", "<performer><resourceRef>tns:R</resourceRef></performer>")),
            "|Auditors");
}

TEST(BpmnPeopleTest, WhatCannotBeKnownAuthorizesNobody) {
  const std::string camunda = kCamunda;
  for (const std::string& xml :
       {TaskModel(camunda + "c:assignee='${boss}'"),
        TaskModel(camunda + "c:candidateGroups='#{pick(a, admin, b)}'"),
        TaskModel(camunda + R"x(c:candidateGroups='${f("})", admin, "({")}')x"),
        TaskModel("xmlns:c='urn:other' c:assignee='eve'"),
        TaskModel("", Zeebe("candidateUsers='= a, b'")), TaskModel("", Owner("user(${boss})")),
        TaskModel("", Owner("managerOf(ann, bo)")),
        TaskModel("", "<potentialOwner name='Senior approvers'/>"),
        TaskModel("",
                  "<performer><resourceAssignmentExpression>boss</resourceAssignmentExpression></"
                  "performer>"),
        TaskModel("", "<performer><resourceRef>missing</resourceRef></performer>"),
        TaskModel(
            "",
            "<performer><resourceRef>R</resourceRef><resourceParameterBinding/></performer>")}) {
    EXPECT_EQ(Who(xml), "|") << xml;
    EXPECT_THAT(ReadText(xml).value(), Warns(R"(f:2: userTask "a" is assigned by)")) << xml;
  }
  EXPECT_EQ(Who(TaskModel(camunda + "c:candidateGroups='${more},g'")), "|g");
}

TEST(BpmnPeopleTest, WhatATaskSaysIsBounded) {
  EXPECT_THAT(Refusal(TaskModel("", Owner(Repeated("g,", 40'000)))), HasSubstr("limit is 64 KiB"));
  EXPECT_THAT(Refusal(TaskModel("", Repeated(Owner("g"), 3000))), HasSubstr("limit is 64 KiB"));
}

absl::StatusOr<SchemaSource> Pointing(const std::string& yaml, const std::string& xml) {
  v1::Document document;
  document.set_filename("f");
  document.set_content("bpmn: m.bpmn\n" + yaml);
  document.add_attachments()->set_filename("m.bpmn");
  document.mutable_attachments(0)->set_content(xml);
  return ReadSchema(document);
}

TEST(BpmnPointerTest, AddsUsersAndReplacesPerformers) {
  const std::string xml =
      TaskModel(std::string(kCamunda) + "name='Check' c:assignee='ann' c:candidateGroups='${g}'");
  const SchemaSource plain = Pointing("users: {Ann: {}}\nsteps: {a: {times: 2}}", xml).value();
  EXPECT_EQ(Who(plain), "ann|");
  EXPECT_EQ(plain.schema.users_size(), 1);
  EXPECT_EQ(plain.schema.steps(0).times(), 2U);
  EXPECT_EQ(plain.schema.steps(0).title(), "Check");
  EXPECT_THAT(plain, Warns("m.bpmn:2: userTask"));
  const SchemaSource replaced = Pointing("steps: {a: {roles: [Clerks]}}", xml).value();
  EXPECT_EQ(Who(replaced), "|Clerks");
  EXPECT_THAT(replaced.warnings, ::testing::IsEmpty());
  EXPECT_EQ(Who(Pointing("steps: {a: {users: []}}", xml)), "|");
  EXPECT_EQ(Pointing("directory: staff", xml).value().schema.users_size(), 0);
}

TEST(BpmnPointerTest, FaultsGiveTheLineOfThePointingFile) {
  const std::string xml = ModelWith(Tags("task", "create approve") + Flows("S>create>approve"));
  const auto fault = [&](const std::string& yaml) {
    const absl::StatusOr<SchemaSource> source = Pointing(yaml, xml);
    return std::string(
        (source.ok() ? Compile(source->schema, source->locate).status() : source.status())
            .message());
  };
  EXPECT_EQ(fault("steps:\n  aprove: {}"),
            R"(f:3: the BPMN model has no step "aprove". Did you mean "approve"?)");
  EXPECT_THAT(fault("steps:\n  approve:\n    users: [nobody]"),
              HasSubstr(R"(f:4: step "approve" names user)"));
  EXPECT_THAT(fault("constraints:\n- separate: [create, gone]"), HasSubstr("f:3: "));
  EXPECT_THAT(fault("flow: create"), HasSubstr(R"(f:2: "flow" cannot stand beside "bpmn")"));
  EXPECT_THAT(Refusal("steps: {a: {}}\nprocess: P"), HasSubstr(R"(needs "bpmn")"));
}

TEST(BpmnPointerTest, ReadingOpensNoFile) {
  EXPECT_THAT(Refusal("bpmn: " FOUREYES_SOURCE_DIR "/examples/invoice/invoice.bpmn"),
              HasSubstr("not among the attachments"));
}

TEST(BpmnPointerTest, TheInvoiceExampleRefusesSelfApprovalAndLooksAhead) {
  const SchemaSource source =
      ReadSchema(LoadDocument(FOUREYES_SOURCE_DIR "/examples/invoice/invoice.yaml").value())
          .value();
  EXPECT_THAT(source.warnings, ::testing::IsEmpty());
  const auto policy = testing::PolicyOf(source.schema);
  const auto check = [&](const std::string& executions) {
    Budget budget;
    return policy->monitor().Check(testing::RequestOf(executions), budget).value();
  };
  EXPECT_EQ(check("enter_invoice:bob approve_invoice:bob").reason(),
            v1::REASON_VIOLATES_CONSTRAINT);
  EXPECT_EQ(check("enter_invoice:alice approve_invoice:carol").reason(),
            v1::REASON_CANNOT_COMPLETE);
  EXPECT_EQ(check("enter_invoice:bob approve_invoice:dave correct_invoice:bob approve_invoice:dave "
                  "prepare_payment:erin release_payment:carol")
                .decision(),
            v1::DECISION_ALLOW);
}

}  // namespace
}  // namespace foureyes::formats
