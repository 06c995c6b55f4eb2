#include <string>
#include <utility>

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "foureyes/v1/instance_service.pb.h"
#include "server/instances/tasks.h"
#include "server/instances/terms.h"
#include "server/rpc/handlers.h"
#include "server/rpc/paging.h"

namespace foureyes::rpc {
namespace {

// Clients refuse more than 4 MiB, unless they are told otherwise.
constexpr size_t kMostInstancePageBytes = size_t{1} << 20;

// The handler of a call that `Decide` answers.
template <typename Request, typename Response,
          absl::StatusOr<Response> (*Decide)(instances::Edit&, const Request&)>
absl::StatusOr<Response> Change(Backend& backend, const Request& request, Context& context) {
  Response response;
  registry::VersionPtr version;
  FOUREYES_RETURN_IF_ERROR(
      backend.instances.Change(request.instance(), context.caller(), [&](instances::Edit& edit) {
        version = edit.subject().version();
        absl::StatusOr<Response> decided = Decide(edit, request);
        context.Account(edit.budget());
        FOUREYES_ASSIGN_OR_RETURN(response, std::move(decided));
        return absl::OkStatus();
      }));
  if constexpr (std::is_same_v<Request, v1::ClaimRequest>) {
    version->counts->claims.Count(response.reason());
  }
  return response;
}

template <auto Decide>
Method RouteChange(Backend& backend) {
  return [&]<typename Request, typename Response>(
             absl::StatusOr<Response> (*)(instances::Edit&, const Request&)) {
    return Route(Lane::kStore, Change<Request, Response, Decide>, backend);
  }(Decide);
}

absl::StatusOr<v1::StartInstanceResponse> StartInstance(Backend& backend,
                                                        const v1::StartInstanceRequest& request,
                                                        Context& context) {
  return backend.instances.Start(request, context.caller());
}

absl::StatusOr<v1::GetInstanceResponse> GetInstance(Backend& backend,
                                                    const v1::GetInstanceRequest& request,
                                                    Context& context) {
  FOUREYES_ASSIGN_OR_RETURN(store::StoredInstance stored,
                            backend.instances.Get(request.instance(), context.caller()));
  v1::GetInstanceResponse response;
  response.set_state(stored.instance().state());
  response.mutable_tasks()->Swap(stored.mutable_tasks());
  response.mutable_instance()->Swap(stored.mutable_instance());
  return response;
}

absl::StatusOr<v1::EndInstanceResponse> EndInstance(Backend& backend,
                                                    const v1::EndInstanceRequest& request,
                                                    Context& context) {
  v1::EndInstanceResponse response;
  FOUREYES_ASSIGN_OR_RETURN(*response.mutable_instance(),
                            backend.instances.End(request, context.caller()));
  return response;
}

// Either part may hold any character, so the first is escaped.
std::string PlaceOf(const v1::Instance& instance) {
  return absl::WebSafeBase64Escape(instance.schema()) + " " + instance.id();
}

absl::StatusOr<store::InstanceFilter> FilterOf(const v1::ListInstancesRequest& request) {
  if (!v1::InstanceState_IsValid(request.state())) {
    return absl::InvalidArgumentError(absl::StrCat("`state`: ", request.state(), " is no state"));
  }
  store::InstanceFilter filter = {.schema = request.schema(), .state = request.state()};
  FOUREYES_ASSIGN_OR_RETURN(const std::string place, ReadPageToken(request));
  if (place.empty()) return filter;
  const size_t gap = place.find(' ');
  if (gap == std::string::npos ||
      !absl::WebSafeBase64Unescape(place.substr(0, gap), &filter.after_schema)) {
    return BadPageToken(request);
  }
  filter.after_id = place.substr(gap + 1);
  return filter;
}

absl::StatusOr<v1::ListInstancesResponse> ListInstances(Backend& backend,
                                                        const v1::ListInstancesRequest& request,
                                                        Context& /*context*/) {
  FOUREYES_ASSIGN_OR_RETURN(const store::InstanceFilter filter, FilterOf(request));
  store::InstanceTable& table = backend.store.instances();
  v1::ListInstancesResponse response;
  // First, since one that is judged in between is then in the list.
  FOUREYES_ASSIGN_OR_RETURN(const auto stale, table.ListStale(1));
  if (!stale.empty()) {
    response.add_warnings(
        "A directory has changed. Instances count as unknown until they are judged.");
  }
  const int size = PageSize(request.page_size());
  FOUREYES_ASSIGN_OR_RETURN(const auto records, table.List(filter, size + 1));
  size_t bytes = 0;
  for (const store::InstanceRecord& record : records) {
    if (response.instances_size() == size || bytes > kMostInstancePageBytes) {
      response.set_next_page_token(PageToken(request, PlaceOf(*response.instances().rbegin())));
      break;
    }
    v1::Instance& instance = *response.add_instances() = record.stored.instance();
    if (record.stale()) instances::SetUnknown(instance, "Its directory has just changed.");
    bytes += instance.ByteSizeLong();
  }
  return response;
}

}  // namespace

std::vector<Method> InstanceMethods(Backend& backend) {
  return {
      Route(Lane::kStore, StartInstance, backend),   Route(Lane::kStore, GetInstance, backend),
      Route(Lane::kStore, ListInstances, backend),   Route(Lane::kStore, EndInstance, backend),
      RouteChange<instances::Claim>(backend),        RouteChange<instances::Unclaim>(backend),
      RouteChange<instances::Complete>(backend),     RouteChange<instances::Restrict>(backend),
      RouteChange<instances::SetOptions>(backend),   RouteChange<instances::Waive>(backend),
      RouteChange<instances::RevokeWaiver>(backend),
  };
}

}  // namespace foureyes::rpc
