#include "client/client.h"

#include "client/connection.h"
#include "client/pages.h"

namespace foureyes::client {
namespace {

Answer AnswerOf(const v1::BatchCheckResult& result) {
  if (result.has_response()) return Answer(result.response());
  const v1::Error& error = result.error();
  const auto code = static_cast<absl::StatusCode>(error.code());
  return Answer(absl::Status(code == absl::StatusCode::kOk ? absl::StatusCode::kUnknown : code,
                             error.message()));
}

}  // namespace

absl::StatusOr<Client> Client::Create(const ClientOptions& options) {
  FOUREYES_ASSIGN_OR_RETURN(const auto channel, OpenChannel(options));
  return Client(std::make_shared<const Connection>(options, channel));
}

Answer Client::Check(const v1::CheckRequest& request, const CallOptions& call) const {
  return Answer(connection_->Call(&MonitorStub::Check, request, call));
}

std::vector<Answer> Client::BatchCheck(const v1::BatchCheckRequest& request,
                                       const CallOptions& call) const {
  auto response = connection_->Call(&MonitorStub::BatchCheck, request, call);
  if (response.ok() && response->results_size() != request.checks_size()) {
    response = absl::InternalError("the server did not give one result for each check.");
  }
  std::vector<Answer> answers;
  answers.reserve(request.checks_size());
  for (int i = 0; i < request.checks_size(); ++i) {
    answers.push_back(response.ok() ? AnswerOf(response->results(i)) : Answer(response.status()));
  }
  return answers;
}

absl::StatusOr<v1::ListCandidatesResponse> Client::ListCandidates(
    const v1::ListCandidatesRequest& request, const CallOptions& call) const {
  return connection_->Call(&MonitorStub::ListCandidates, request, call);
}

absl::StatusOr<v1::ListCandidatesResponse> Client::ListAllCandidates(
    const v1::ListCandidatesRequest& request, const CallOptions& call) const {
  const Countdown countdown = connection_->StartCountdown(call);
  return JoinCandidatePages(request, [&](const v1::ListCandidatesRequest& page) {
    return ListCandidates(page, countdown.Remaining(call));
  });
}

absl::StatusOr<v1::FindPlanResponse> Client::FindPlan(const v1::FindPlanRequest& request,
                                                      const CallOptions& call) const {
  return connection_->Call(&MonitorStub::FindPlan, request, call);
}

absl::Status Client::Ping(const CallOptions& call) const {
  return connection_->Call(&MonitorStub::Ping, v1::PingRequest(), call).status();
}

absl::StatusOr<v1::RegisterSchemaResponse> Client::RegisterSchema(
    const v1::RegisterSchemaRequest& request, const CallOptions& call) const {
  return connection_->Call(&SchemaStub::RegisterSchema, request, call);
}

absl::StatusOr<v1::GetSchemaResponse> Client::GetSchema(const v1::GetSchemaRequest& request,
                                                        const CallOptions& call) const {
  return connection_->Call(&SchemaStub::GetSchema, request, call);
}

absl::StatusOr<v1::ListSchemasResponse> Client::ListSchemas(const v1::ListSchemasRequest& request,
                                                            const CallOptions& call) const {
  return connection_->Call(&SchemaStub::ListSchemas, request, call);
}

absl::StatusOr<v1::ListSchemasResponse> Client::ListAllSchemas(
    const v1::ListSchemasRequest& request, const CallOptions& call) const {
  return connection_->JoinPages(&SchemaStub::ListSchemas, request, call);
}

absl::StatusOr<v1::DeleteSchemaResponse> Client::DeleteSchema(
    const v1::DeleteSchemaRequest& request, const CallOptions& call) const {
  return connection_->Call(&SchemaStub::DeleteSchema, request, call);
}

absl::StatusOr<v1::AnalyzeSchemaResponse> Client::AnalyzeSchema(
    const v1::AnalyzeSchemaRequest& request, const CallOptions& call) const {
  return connection_->Call(&SchemaStub::AnalyzeSchema, request, call);
}

}  // namespace foureyes::client
