#include "client/load/driver.h"

#include <algorithm>
#include <memory>

#include "client/channel.h"
#include "core/base/status_macros.h"
#include "foureyes/v1/monitor_service.grpc.pb.h"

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
  v1::PingResponse ping;
  v1::CheckResponse check;
  v1::BatchCheckResponse batch;
};

class Driver {
 public:
  Driver(const client::ClientOptions& server, const std::shared_ptr<grpc::Channel>& channel,
         const Workload& workload, const LoadOptions& options)
      : server_(server), stub_(channel), workload_(workload), options_(options) {}

  void RunSlice(Method method, Clock::duration time, Tally& tally) {
    if (method == Method::kBatchCheck && batches_.empty()) MakeBatches();
    const Clock::time_point start = Clock::now();
    int64_t left = options_.calls - std::ssize(tally.latencies);
    int open = 0;
    for (; open < options_.in_flight && left > 0; ++open, --left) Start(method);
    void* tag = nullptr;
    for (bool ok = false; open > 0 && queue_.Next(&tag, &ok); --open) {
      const std::unique_ptr<Call> call(static_cast<Call*>(tag));
      const Clock::time_point now = Clock::now();
      tally.latencies.push_back(std::chrono::duration<float>(now - call->start).count());
      Count(method, *call, tally);
      if (now - start < time && left-- > 0) {
        Start(method);
        ++open;
      }
    }
    tally.seconds += std::chrono::duration<double>(Clock::now() - start).count();
  }

 private:
  size_t Wrapped(size_t index) const { return index % workload_.requests.size(); }

  void MakeBatches() {
    for (size_t index = 0; index < workload_.requests.size();) {
      v1::BatchCheckRequest& batch = batches_.emplace_back();
      while (batch.checks_size() < options_.batch_size) {
        *batch.add_checks() = workload_.requests[Wrapped(index++)];
      }
    }
  }

  void Start(Method method) {
    auto* call = new Call;
    client::PrepareCall(server_, {}, call->context);
    call->start = Clock::now();
    const auto finish = [&](auto reader, auto* response) {
      reader->Finish(response, &call->status, call);
    };
    if (method == Method::kPing) {
      finish(stub_.AsyncPing(&call->context, {}, &queue_), &call->ping);
    } else if (method == Method::kCheck) {
      call->first = Wrapped(checks_sent_++);
      finish(stub_.AsyncCheck(&call->context, workload_.requests[call->first], &queue_),
             &call->check);
    } else {
      const size_t batch = batches_sent_++ % batches_.size();
      call->first = batch * options_.batch_size;
      finish(stub_.AsyncBatchCheck(&call->context, batches_[batch], &queue_), &call->batch);
    }
  }

  void Count(Method method, const Call& call, Tally& tally) const {
    if (!call.status.ok()) return CountError(client::StatusOfCall(server_, call.status), tally);
    if (method == Method::kCheck) CountDecision(call.first, call.check.decision(), tally);
    for (size_t index = call.first; const v1::BatchCheckResult& result : call.batch.results()) {
      if (result.has_error()) {
        CountError({static_cast<absl::StatusCode>(result.error().code()), result.error().message()},
                   tally);
      } else {
        CountDecision(Wrapped(index), result.response().decision(), tally);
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
  v1::MonitorService::Stub stub_;
  grpc::CompletionQueue queue_;
  const Workload& workload_;
  const LoadOptions& options_;
  std::vector<v1::BatchCheckRequest> batches_;
  size_t checks_sent_ = 0;
  size_t batches_sent_ = 0;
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
  driver.RunSlice(Method::kPing, {}, connecting);

  std::vector<Tally> tallies(methods.size());
  const double seconds = std::chrono::duration<double>(options.time).count();
  const auto slice = methods.size() > 1 ? std::min(kSlice, options.time) : options.time;
  for (bool busy = true; busy;) {
    busy = false;
    for (size_t i = 0; i < methods.size(); ++i) {
      if (tallies[i].seconds >= seconds || std::ssize(tallies[i].latencies) >= options.calls)
        continue;
      driver.RunSlice(methods[i], slice, tallies[i]);
      busy = true;
    }
  }
  return tallies;
}

}  // namespace foureyes::load
