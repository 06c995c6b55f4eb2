#include "client/load/driver.h"

#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/impl/codegen/proto_utils.h>

#include <algorithm>
#include <memory>

#include "client/channel.h"
#include "core/base/status_macros.h"
#include "foureyes/v1/monitor_service.pb.h"

namespace foureyes::load {
namespace {

using Clock = std::chrono::steady_clock;

constexpr std::chrono::milliseconds kSlice(100);

struct Call {
  grpc::ClientContext context;
  Clock::time_point start;
  // The first request of the workload that it carries.
  size_t first = 0;
  grpc::Status status;
  grpc::ByteBuffer response;
};

// The requests of one method. They are serialized ahead, so that the figures are the server's.
struct Stream {
  Method method;
  std::string path;
  std::vector<grpc::Slice> requests;
  size_t checks_each = 0;
  size_t sent = 0;
};

Stream StreamOf(Method method, const Workload& workload, int batch_size) {
  const std::string service = "/foureyes.v1.MonitorService/";
  if (method == Method::kPing) return {method, service + "Ping", {grpc::Slice()}};
  const bool batched = method == Method::kBatchCheck;
  Stream stream{method,
                service + (batched ? "BatchCheck" : "Check"),
                {},
                batched ? static_cast<size_t>(batch_size) : 1};
  for (size_t index = 0; index < workload.requests.size();) {
    v1::BatchCheckRequest batch;
    for (size_t i = 0; i < stream.checks_each; ++i) {
      *batch.add_checks() = workload.requests[index++ % workload.requests.size()];
    }
    stream.requests.emplace_back(batched ? batch.SerializeAsString()
                                         : batch.checks(0).SerializeAsString());
  }
  return stream;
}

class Driver {
 public:
  Driver(const client::ClientOptions& server, const std::shared_ptr<grpc::Channel>& channel,
         const Workload& workload, const LoadOptions& options)
      : server_(server), stub_(channel), workload_(workload), options_(options) {}

  void RunSlice(Stream& stream, Clock::duration time, Tally& tally) {
    const Clock::time_point start = Clock::now();
    int64_t left = options_.calls - std::ssize(tally.latencies);
    int open = 0;
    for (; open < options_.in_flight && left > 0; ++open, --left) Start(stream);
    void* tag = nullptr;
    for (bool ok = false; open > 0 && queue_.Next(&tag, &ok); --open) {
      const std::unique_ptr<Call> call(static_cast<Call*>(tag));
      const Clock::time_point now = Clock::now();
      tally.latencies.push_back(std::chrono::duration<float>(now - call->start).count());
      Count(stream.method, *call, tally);
      if (now - start < time && left-- > 0) {
        Start(stream);
        ++open;
      }
    }
    tally.seconds += std::chrono::duration<double>(Clock::now() - start).count();
  }

 private:
  void Start(Stream& stream) {
    auto* call = new Call;
    const size_t index = stream.sent++ % stream.requests.size();
    call->first = index * stream.checks_each;
    client::PrepareCall(server_, {}, call->context);
    call->start = Clock::now();
    const auto reader =
        stub_.PrepareUnaryCall(&call->context, stream.path, {&stream.requests[index], 1}, &queue_);
    reader->StartCall();
    reader->Finish(&call->response, &call->status, call);
  }

  template <typename Response>
  static grpc::Status Parse(Call& call, Response& response) {
    return grpc::SerializationTraits<Response>::Deserialize(&call.response, &response);
  }

  void Count(Method method, Call& call, Tally& tally) {
    if (call.status.ok() && method == Method::kCheck) call.status = Parse(call, check_);
    if (call.status.ok() && method == Method::kBatchCheck) call.status = Parse(call, batch_);
    if (!call.status.ok()) {
      CountError(client::StatusOfCall(server_, call.status), tally);
    } else if (method == Method::kCheck) {
      CountDecision(call.first, check_.decision(), tally);
    } else if (method == Method::kBatchCheck) {
      CountBatch(call.first, tally);
    }
  }

  void CountBatch(size_t index, Tally& tally) const {
    for (const v1::BatchCheckResult& result : batch_.results()) {
      if (result.has_error()) {
        CountError({static_cast<absl::StatusCode>(result.error().code()), result.error().message()},
                   tally);
      } else {
        CountDecision(index % workload_.decisions.size(), result.response().decision(), tally);
      }
      ++index;
    }
  }

  static void CountError(const absl::Status& error, Tally& tally) {
    ++tally.errors;
    tally.first_error.Update(error);
  }

  void CountDecision(size_t index, v1::Decision decision, Tally& tally) const {
    if (decision != v1::DECISION_ALLOW && decision != v1::DECISION_DENY) {
      ++tally.unknowns;
      return;
    }
    ++(decision == v1::DECISION_ALLOW ? tally.allows : tally.denies);
    const v1::Decision wanted = workload_.decisions[index];
    if (wanted != v1::DECISION_UNKNOWN && wanted != decision) ++tally.wrong;
  }

  const client::ClientOptions& server_;
  grpc::GenericStub stub_;
  grpc::CompletionQueue queue_;
  const Workload& workload_;
  const LoadOptions& options_;
  v1::CheckResponse check_;
  v1::BatchCheckResponse batch_;
};

}  // namespace

double Tally::Percentile(double share) const {
  if (latencies.empty()) return 0;
  std::vector<float> sorted = latencies;
  const auto nth =
      sorted.begin() + static_cast<ptrdiff_t>(share * static_cast<double>(sorted.size() - 1));
  std::ranges::nth_element(sorted, nth);
  return *nth;
}

absl::StatusOr<std::vector<Tally>> Drive(const client::ClientOptions& server,
                                         const Workload& workload, std::span<const Method> methods,
                                         const LoadOptions& options) {
  if (workload.requests.empty() ||
      std::min<int64_t>({options.calls, options.in_flight, options.batch_size}) < 1) {
    return absl::InvalidArgumentError("a load needs at least one call, with at least one check.");
  }
  FOUREYES_ASSIGN_OR_RETURN(const auto channel, client::OpenChannel(server));
  Driver driver(server, channel, workload, options);
  // Connecting is no part of any figure.
  Tally connecting;
  Stream pings = StreamOf(Method::kPing, workload, 0);
  driver.RunSlice(pings, {}, connecting);
  std::vector<Stream> streams;
  for (const Method method : methods) {
    streams.push_back(StreamOf(method, workload, options.batch_size));
  }

  std::vector<Tally> tallies(methods.size());
  const double seconds = std::chrono::duration<double>(options.time).count();
  const auto slice = methods.size() > 1 ? std::min(kSlice, options.time) : options.time;
  for (bool busy = true; busy;) {
    busy = false;
    for (size_t i = 0; i < methods.size(); ++i) {
      if (tallies[i].seconds >= seconds || std::ssize(tallies[i].latencies) >= options.calls) {
        continue;
      }
      driver.RunSlice(streams[i], slice, tallies[i]);
      busy = true;
    }
  }
  return tallies;
}

}  // namespace foureyes::load
