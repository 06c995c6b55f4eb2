#include "server/rpc/monitor_handlers.h"

#include <map>
#include <string>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "core/base/limits.h"
#include "foureyes/v1/monitor_service.pb.h"
#include "server/rpc/batch.h"

namespace foureyes::rpc {
namespace {

using registry::Catalog;
using registry::VersionPtr;

template <typename Request>
absl::StatusOr<VersionPtr> FindSchemaOf(const Catalog& catalog, const Request& request) {
  if (request.schema().empty()) {
    return absl::InvalidArgumentError("`schema` is empty: name a registered schema");
  }
  return catalog.Find(request.schema(), request.version());
}

template <typename Response>
absl::StatusOr<Response> AnsweredBy(const VersionPtr& version, absl::StatusOr<Response> response) {
  if (response.ok()) response->set_version(version->record.version);
  return response;
}

absl::StatusOr<v1::CheckResponse> Check(const Catalog& catalog, const v1::CheckRequest& request,
                                        Context& context) {
  FOUREYES_ASSIGN_OR_RETURN(const VersionPtr version, FindSchemaOf(catalog, request));
  auto response = AnsweredBy(version, version->policy->monitor().Check(request, context.budget()));
  if (response.ok() && !context.will_be_repeated()) version->decisions->Count(response->reason());
  return response;
}

void SetResult(absl::StatusOr<v1::CheckResponse> outcome, v1::BatchCheckResult& result) {
  if (outcome.ok()) {
    *result.mutable_response() = *std::move(outcome);
    return;
  }
  result.mutable_error()->set_code(outcome.status().raw_code());
  result.mutable_error()->set_message(std::string(outcome.status().message()));
}

absl::StatusOr<v1::BatchCheckResponse> BatchCheck(const Catalog& catalog,
                                                  const v1::BatchCheckRequest& request,
                                                  Context& context) {
  const int count = request.checks_size();
  if (count > limits::kBatch) {
    return absl::InvalidArgumentError(
        absl::StrCat("the batch has ", count, " checks, and the limit is ", limits::kBatch));
  }
  // Each schema is found once, so that "the latest" is one version throughout.
  std::map<std::pair<std::string_view, uint32_t>, absl::StatusOr<VersionPtr>> versions;
  const auto version_of = [&](int item) -> const absl::StatusOr<VersionPtr>& {
    const v1::CheckRequest& check = request.checks(item);
    const auto [entry, is_new] = versions.try_emplace({check.schema(), check.version()});
    if (is_new) entry->second = FindSchemaOf(catalog, check);
    return entry->second;
  };

  v1::BatchCheckResponse response;
  for (int item = 0; item < count; ++item) response.add_results();
  ShareFairly(count, context.budget(), [&](int item, Budget& share) {
    if (context.will_be_repeated()) return;
    const absl::StatusOr<VersionPtr>& version = version_of(item);
    SetResult(version.ok() ? AnsweredBy(*version, (*version)->policy->monitor().Check(
                                                      request.checks(item), share))
                           : version.status(),
              *response.mutable_results(item));
  });
  for (int item = 0; item < count && !context.will_be_repeated(); ++item) {
    const v1::BatchCheckResult& result = response.results(item);
    if (result.has_response()) (*version_of(item))->decisions->Count(result.response().reason());
  }
  return response;
}

absl::StatusOr<v1::ListCandidatesResponse> ListCandidates(const Catalog& catalog,
                                                          const v1::ListCandidatesRequest& request,
                                                          Context& context) {
  FOUREYES_ASSIGN_OR_RETURN(const VersionPtr version, FindSchemaOf(catalog, request));
  return AnsweredBy(version, version->policy->monitor().ListCandidates(request, context.budget()));
}

absl::StatusOr<v1::FindPlanResponse> FindPlan(const Catalog& catalog,
                                              const v1::FindPlanRequest& request,
                                              Context& context) {
  FOUREYES_ASSIGN_OR_RETURN(const VersionPtr version, FindSchemaOf(catalog, request));
  return AnsweredBy(version, version->policy->monitor().FindPlan(request, context.budget()));
}

absl::StatusOr<v1::PingResponse> Ping(const Catalog& /*catalog*/,
                                      const v1::PingRequest& /*request*/, Context& /*context*/) {
  return v1::PingResponse();
}

}  // namespace

std::vector<Method> MonitorMethods(const Catalog& catalog) {
  return {
      Route(Lane::kQuestion, Check, catalog),          Route(Lane::kQuestion, BatchCheck, catalog),
      Route(Lane::kQuestion, ListCandidates, catalog), Route(Lane::kQuestion, FindPlan, catalog),
      Route(Lane::kQuestion, Ping, catalog),
  };
}

}  // namespace foureyes::rpc
