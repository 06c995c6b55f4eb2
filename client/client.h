#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "client/answer.h"
#include "client/options.h"
#include "foureyes/v1/monitor_service.pb.h"
#include "foureyes/v1/schema_service.pb.h"

namespace foureyes::client {

// Calls a foureyes server. The proto files describe the requests and the responses.
//
// Thread-safe, and copies share one connection. Every call blocks, and has a deadline. An error
// keeps its gRPC status code: UNAVAILABLE and DEADLINE_EXCEEDED if there was no answer.
//
//   auto client = Client::Create({.address = "monitor:7744"});
//   const Answer answer = client->Check(request);
//   if (!answer.allowed()) return Refuse(answer.message());
class Client {
 public:
  // Does not connect yet. Fails with INVALID_ARGUMENT for options that cannot work.
  static absl::StatusOr<Client> Create(const ClientOptions& options = {});

  Answer Check(const v1::CheckRequest& request, const CallOptions& call = {}) const;

  // Always one answer for each check, in order. If the call fails, each has its error.
  [[nodiscard]] std::vector<Answer> BatchCheck(const v1::BatchCheckRequest& request,
                                               const CallOptions& call = {}) const;

  // One page.
  absl::StatusOr<v1::ListCandidatesResponse> ListCandidates(
      const v1::ListCandidatesRequest& request, const CallOptions& call = {}) const;

  // All pages as one, within one timeout. ABORTED if the schema changes meanwhile.
  absl::StatusOr<v1::ListCandidatesResponse> ListAllCandidates(
      const v1::ListCandidatesRequest& request, const CallOptions& call = {}) const;

  absl::StatusOr<v1::FindPlanResponse> FindPlan(const v1::FindPlanRequest& request,
                                                const CallOptions& call = {}) const;

  absl::Status Ping(const CallOptions& call = {}) const;

  absl::StatusOr<v1::RegisterSchemaResponse> RegisterSchema(
      const v1::RegisterSchemaRequest& request, const CallOptions& call = {}) const;

  absl::StatusOr<v1::GetSchemaResponse> GetSchema(const v1::GetSchemaRequest& request,
                                                  const CallOptions& call = {}) const;

  // One page.
  absl::StatusOr<v1::ListSchemasResponse> ListSchemas(const v1::ListSchemasRequest& request,
                                                      const CallOptions& call = {}) const;

  // All pages as one, within one timeout.
  absl::StatusOr<v1::ListSchemasResponse> ListAllSchemas(const v1::ListSchemasRequest& request = {},
                                                         const CallOptions& call = {}) const;

  absl::StatusOr<v1::DeleteSchemaResponse> DeleteSchema(const v1::DeleteSchemaRequest& request,
                                                        const CallOptions& call = {}) const;

  absl::StatusOr<v1::AnalyzeSchemaResponse> AnalyzeSchema(const v1::AnalyzeSchemaRequest& request,
                                                          const CallOptions& call = {}) const;

 private:
  class Connection;

  explicit Client(std::shared_ptr<const Connection> connection)
      : connection_(std::move(connection)) {}

  std::shared_ptr<const Connection> connection_;
};

}  // namespace foureyes::client
