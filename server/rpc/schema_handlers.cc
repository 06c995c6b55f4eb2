#include "server/rpc/schema_handlers.h"

#include <google/protobuf/util/time_util.h>

#include <algorithm>
#include <string>
#include <utility>

#include "absl/strings/escaping.h"
#include "absl/strings/strip.h"
#include "core/formats/read_schema.h"
#include "foureyes/v1/schema_service.pb.h"
#include "server/telemetry/process_memory.h"

namespace foureyes::rpc {
namespace {

using registry::Registry;
using registry::VersionPtr;

constexpr uint32_t kDefaultSchemasInPage = 100;
constexpr uint32_t kMostSchemasInPage = 1000;
// A page token is this and the last name of the page before, in Base64.
constexpr char kTokenPrefix[] = "after:";

// The schema that a request brings, as a document or as a message.
template <typename Request>
absl::StatusOr<formats::SchemaSource> SourceOf(const Request& request) {
  if (request.has_document()) return formats::ReadSchema(request.document());
  if (!request.has_schema()) {
    return absl::InvalidArgumentError("the request has no schema: set `document` or `schema`");
  }
  formats::SchemaSource source = {.schema = request.schema()};
  source.schema.DiscardUnknownFields();
  // A rule from a later release must not be dropped in silence.
  if (source.schema.ByteSizeLong() != request.schema().ByteSizeLong()) {
    return absl::InvalidArgumentError(
        "`schema` has fields that this server does not know: it may be older than the client");
  }
  return source;
}

template <typename Message>
void Describe(const store::SchemaRecord& record, Message& message) {
  message.set_version(record.version);
  *message.mutable_analysis() = record.analysis;
  *message.mutable_create_time() = google::protobuf::util::TimeUtil::MicrosecondsToTimestamp(
      absl::ToUnixMicros(record.create_time));
}

absl::StatusOr<v1::RegisterSchemaResponse> RegisterSchema(Registry& registry,
                                                          const v1::RegisterSchemaRequest& request,
                                                          Context& context) {
  FOUREYES_ASSIGN_OR_RETURN(formats::SchemaSource source, SourceOf(request));
  if (!request.name().empty()) source.schema.set_name(request.name());
  FOUREYES_ASSIGN_OR_RETURN(
      const registry::Draft draft,
      registry.Prepare(source, request.allow_unsatisfiable(), context.budget()));
  // An analysis that was broken off may have missed a reason to refuse.
  if (context.interrupted()) {
    return absl::UnavailableError("the registration was interrupted, and changed nothing");
  }
  FOUREYES_ASSIGN_OR_RETURN(const registry::Registration registration, registry.Commit(draft));

  const store::SchemaRecord& record = registration.version->record;
  v1::RegisterSchemaResponse response;
  response.set_name(record.name);
  response.set_version(record.version);
  *response.mutable_analysis() = record.analysis;
  response.set_created(registration.created);
  response.mutable_warnings()->Add(source.warnings.begin(), source.warnings.end());
  return response;
}

absl::StatusOr<v1::GetSchemaResponse> GetSchema(Registry& registry,
                                                const v1::GetSchemaRequest& request,
                                                Context& /*context*/) {
  FOUREYES_ASSIGN_OR_RETURN(const VersionPtr version,
                            registry.catalog().Find(request.name(), request.version()));
  v1::GetSchemaResponse response;
  FOUREYES_ASSIGN_OR_RETURN(*response.mutable_schema(), registry.ReadSchema(version->record));
  Describe(version->record, response);
  return response;
}

absl::StatusOr<std::string> NameInToken(const std::string& token) {
  std::string text;
  if (token.empty()) return text;
  if (!absl::WebSafeBase64Unescape(token, &text) || !text.starts_with(kTokenPrefix)) {
    return absl::InvalidArgumentError("`page_token` is not from a response of ListSchemas");
  }
  return std::string(absl::StripPrefix(text, kTokenPrefix));
}

absl::StatusOr<v1::ListSchemasResponse> ListSchemas(Registry& registry,
                                                    const v1::ListSchemasRequest& request,
                                                    Context& /*context*/) {
  FOUREYES_ASSIGN_OR_RETURN(const std::string after, NameInToken(request.page_token()));
  const size_t size = request.page_size() == 0 ? kDefaultSchemasInPage
                                               : std::min(request.page_size(), kMostSchemasInPage);
  std::vector<VersionPtr> page = registry.catalog().Latest(after, size + 1);
  v1::ListSchemasResponse response;
  if (page.size() > size) {
    page.pop_back();
    response.set_next_page_token(
        absl::WebSafeBase64Escape(kTokenPrefix + page.back()->record.name));
  }
  for (const VersionPtr& version : page) {
    v1::SchemaSummary& summary = *response.add_schemas();
    summary.set_name(version->record.name);
    Describe(version->record, summary);
  }
  return response;
}

absl::StatusOr<v1::DeleteSchemaResponse> DeleteSchema(Registry& registry,
                                                      const v1::DeleteSchemaRequest& request,
                                                      Context& /*context*/) {
  FOUREYES_RETURN_IF_ERROR(registry.Delete(request.name()));
  telemetry::ReturnFreedMemory();
  return v1::DeleteSchemaResponse();
}

absl::StatusOr<v1::AnalyzeSchemaResponse> AnalyzeSchema(Registry& registry,
                                                        const v1::AnalyzeSchemaRequest& request,
                                                        Context& context) {
  v1::AnalyzeSchemaResponse response;
  std::shared_ptr<const Policy> policy;
  if (request.has_name()) {
    FOUREYES_ASSIGN_OR_RETURN(const VersionPtr version,
                              registry.catalog().Find(request.name(), request.version()));
    policy = version->policy;
    response.set_version(version->record.version);
  } else {
    FOUREYES_ASSIGN_OR_RETURN(const formats::SchemaSource source, SourceOf(request));
    FOUREYES_ASSIGN_OR_RETURN(policy,
                              Policy::Create(source.schema, context.budget(), source.locate));
    response.mutable_warnings()->Add(source.warnings.begin(), source.warnings.end());
  }
  FOUREYES_ASSIGN_OR_RETURN(*response.mutable_analysis(),
                            policy->Analyze(request.options(), context.budget()));
  return response;
}

}  // namespace

std::vector<Method> SchemaMethods(Registry& registry) {
  return {
      Route(Lane::kAnalysis, RegisterSchema, registry),
      Route(Lane::kAnalysis, AnalyzeSchema, registry),
      Route(Lane::kStore, GetSchema, registry),
      Route(Lane::kStore, ListSchemas, registry),
      Route(Lane::kStore, DeleteSchema, registry),
  };
}

}  // namespace foureyes::rpc
