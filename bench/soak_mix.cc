#include "bench/soak_mix.h"

#include <algorithm>
#include <future>
#include <memory>
#include <stdexcept>

#include "absl/strings/str_cat.h"
#include "bench/schemas.h"
#include "client/load/workload.h"
#include "core/base/status_macros.h"

namespace foureyes::bench {
namespace {

using client::Client;

constexpr int kQuestions = 5000;
constexpr int kBatchItems = 50;

absl::Status Verify(bool right, const std::string& what) {
  return right ? absl::OkStatus() : absl::InternalError("wrong answer: " + what);
}

template <typename Answer>
absl::Status VerifyDecision(const Answer& answer, v1::Decision expected) {
  FOUREYES_RETURN_IF_ERROR(answer.status());
  return Verify(answer.response().decision() == expected, answer.message());
}

absl::Status Register(const Client& client, const std::string& name, const std::string& document) {
  v1::RegisterSchemaRequest request;
  request.set_name(name);
  request.mutable_document()->set_content(document);
  return client.RegisterSchema(request).status();
}

// Questions about the everyday schema. The right answers come from a monitor in this process, which
// has pruned nothing and is never shared.
class Questions {
 public:
  explicit Questions(Client client) : client_(std::move(client)) {
    v1::CheckRequest blank;
    blank.set_schema("everyday");
    Budget unlimited;
    workload_ = load::MakeWorkload(monitor_, blank, kQuestions, /*seed=*/1, unlimited).value();
  }

  // A new version that means the same, so that questions keep meeting new ones.
  absl::Status Reissue(int64_t round) const {
    return Register(client_, "everyday", absl::StrCat(document_, "\ndescription: round ", round));
  }

  absl::Status Check(int64_t round) const {
    return VerifyDecision(client_.Check(Request(round)), Decision(round));
  }

  absl::Status Batch(int64_t round) const {
    v1::BatchCheckRequest batch;
    int64_t item = round * kBatchItems;
    for (int i = 0; i < kBatchItems; ++i) *batch.add_checks() = Request(item + i);
    for (const client::Answer& answer : client_.BatchCheck(batch)) {
      FOUREYES_RETURN_IF_ERROR(VerifyDecision(answer, Decision(item++)));
    }
    return absl::OkStatus();
  }

  absl::Status Candidates(int64_t round) const {
    v1::ListCandidatesRequest request;
    request.set_schema("everyday");
    request.set_step(Request(round).step());
    request.set_page_size(1000);
    *request.mutable_history() = Request(round).history();
    Budget unlimited;
    FOUREYES_ASSIGN_OR_RETURN(const auto expected, monitor_.ListCandidates(request, unlimited));
    FOUREYES_ASSIGN_OR_RETURN(const auto listed, client_.ListCandidates(request));
    return Verify(std::ranges::equal(listed.users(), expected.users()), request.ShortDebugString());
  }

 private:
  const v1::CheckRequest& Request(int64_t i) const { return workload_.requests[i % kQuestions]; }
  v1::Decision Decision(int64_t i) const { return workload_.decisions[i % kQuestions]; }

  const Client client_;
  const std::string document_ = EverydaySchema(/*users=*/500);
  const Monitor monitor_{Compile(Parse(document_)).value()};
  load::Workload workload_;
};

absl::Status AddStaff(const Client& client) {
  v1::PutDirectoryRequest request;
  request.mutable_directory()->set_name("staff");
  for (const char* id : {"ann", "ben", "temp"}) {
    v1::User& user = *request.mutable_directory()->add_users();
    user.set_id(id);
    user.add_roles("clerk");
  }
  FOUREYES_RETURN_IF_ERROR(client.PutDirectory(request).status());
  return Register(client, "pair",
                  "{directory: staff, steps: {left: {roles: clerk}, right: {roles: clerk}}, "
                  "constraints: [{separate: [left, right]}]}");
}

// The change must show in the very next check.
absl::Status ChangeStaff(const Client& client, int64_t round) {
  const bool grant = round % 2 == 1;
  v1::UpdateDirectoryRequest update;
  update.set_name("staff");
  v1::DirectoryChange& change = *update.add_changes();
  v1::UserRole& role = grant ? *change.mutable_grant_role() : *change.mutable_revoke_role();
  role.set_user("temp");
  role.set_role("clerk");
  FOUREYES_RETURN_IF_ERROR(client.UpdateDirectory(update).status());
  v1::CheckRequest check;
  check.set_schema("pair");
  check.set_step("left");
  check.set_user("temp");
  return VerifyDecision(client.Check(check), grant ? v1::DECISION_ALLOW : v1::DECISION_DENY);
}

// One user claims both steps at once, and must get exactly one. Then the instance is finished.
absl::Status RunInstance(const Client& client, int64_t round) {
  v1::StartInstanceRequest start;
  start.set_instance(absl::StrCat("pair-", round));
  start.set_schema("pair");
  FOUREYES_RETURN_IF_ERROR(client.StartInstance(start).status());
  const auto claim = [&](const char* step, const char* user) {
    v1::ClaimRequest request;
    request.set_instance(start.instance());
    request.set_task(step);
    request.set_step(step);
    request.set_user(user);
    return client.Claim(request);
  };
  auto racing = std::async(std::launch::async, claim, "left", "ann");
  const client::ClaimAnswer right = claim("right", "ann");
  FOUREYES_RETURN_IF_ERROR(right.status());
  FOUREYES_RETURN_IF_ERROR(
      VerifyDecision(racing.get(), right.allowed() ? v1::DECISION_DENY : v1::DECISION_ALLOW));
  const char* won = right.allowed() ? "right" : "left";
  const char* lost = right.allowed() ? "left" : "right";
  FOUREYES_RETURN_IF_ERROR(VerifyDecision(claim(lost, "ben"), v1::DECISION_ALLOW));
  for (const auto& [task, user] : {std::pair(won, "ann"), std::pair(lost, "ben")}) {
    v1::CompleteRequest request;
    request.set_instance(start.instance());
    request.set_task(task);
    request.set_user(user);
    FOUREYES_RETURN_IF_ERROR(VerifyDecision(client.Complete(request), v1::DECISION_ALLOW));
  }
  return absl::OkStatus();
}

}  // namespace

std::vector<Activity> MakeMix(const client::Client& client) {
  const auto questions = std::make_shared<const Questions>(client);
  absl::Status status = questions->Reissue(-1);
  status.Update(AddStaff(client));
  if (!status.ok()) throw std::runtime_error(status.ToString());
  return {{"checks", 0.8, 1, std::bind_front(&Questions::Check, questions)},
          {"batches", 0.03, 1, std::bind_front(&Questions::Batch, questions)},
          {"candidates", 0.06, 1, std::bind_front(&Questions::Candidates, questions)},
          {"registrations", 0.002, 1, std::bind_front(&Questions::Reissue, questions)},
          {"instances", 0.1, 6, std::bind_front(RunInstance, client)},
          {"directory changes", 0.008, 2, std::bind_front(ChangeStaff, client)}};
}

}  // namespace foureyes::bench
