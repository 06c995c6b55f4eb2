#include "server/rpc/call.h"

#include <algorithm>
#include <chrono>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "server/base/allocator.h"
#include "server/telemetry/log.h"

namespace foureyes::rpc {
namespace {

using std::chrono::system_clock;

// What a question may take of the serving thread. The share by size lets a batch of easy checks
// pass, and comes to about what the call costs anyway.
constexpr std::chrono::microseconds kQuickTime(200);
constexpr std::chrono::nanoseconds kQuickTimePerByte(50);
constexpr size_t kMostQuickBytes = size_t{64} << 10;

// A queue that is bounded in calls alone could still hold gigabytes. A request for a store thread
// weighs more, since there are enough of those to hold all that wait in their parsed form.
constexpr size_t kMostPooledBytes = size_t{256} << 20;
constexpr size_t kStoreRequestWeight = 16;

// A caller that does not read would otherwise make the server keep any number of large answers.
constexpr size_t kMostUnsentBytes = size_t{256} << 20;

// A status travels in a header, with up to three bytes for each of these, and clients refuse
// headers of more than 8 KiB.
constexpr size_t kMostStatusBytes = 2000;

grpc::Status ToGrpc(const absl::Status& status) {
  std::string message(status.message());
  if (message.size() > kMostStatusBytes) {
    size_t end = kMostStatusBytes;
    while (end > 0 && (message[end] & 0xc0) == 0x80) --end;
    message = message.substr(0, end) + "...";
  }
  return {static_cast<grpc::StatusCode>(status.code()), message};
}

// The part of `left` that a solve may use. The rest is for the answer's way back.
Clock::duration TimeToSolve(Clock::duration left) {
  using std::chrono::milliseconds;
  return left - std::clamp<Clock::duration>(left / 5, milliseconds(2), milliseconds(250));
}

telemetry::Level LogLevelOf(const absl::Status& status) {
  const bool our_fault =
      absl::IsInternal(status) || absl::IsDataLoss(status) || absl::IsUnknown(status);
  return our_fault ? telemetry::Level::kError : telemetry::Level::kDebug;
}

}  // namespace

void Call::Await(Endpoint& endpoint, grpc::ServerCompletionQueue& queue) {
  auto* call = new Call(endpoint, queue);
  call->grpc_context_.AsyncNotifyWhenDone(&call->ended_);
  endpoint.service.RequestAsyncUnary(endpoint.index, &call->grpc_context_, &call->request_,
                                     &call->writer_, &queue, &queue, call->Expect(call->arrived_));
}

void Call::Serve(grpc::ServerCompletionQueue& queue) {
  void* tag = nullptr;
  bool ok = false;
  while (queue.Next(&tag, &ok)) {
    const auto [call, handle] = *static_cast<Event*>(tag);
    (call->*handle)(ok);
    if (--call->expected_events_ == 0) delete call;
  }
}

Call::Call(Endpoint& endpoint, grpc::ServerCompletionQueue& queue)
    : endpoint_(endpoint), queue_(queue) {
  ++endpoint_.traffic.calls;
}

Call::~Call() {
  if (unsent_bytes_ != 0) endpoint_.traffic.unsent_bytes -= unsent_bytes_;
  --endpoint_.traffic.calls;
}

void* Call::Expect(Event& event) {
  ++expected_events_;
  return &event;
}

void Call::OnArrival(bool ok) {
  if (!ok) return;  // The server is shutting down.
  arrival_ = Clock::now();
  Expect(ended_);  // gRPC sends it only for a call that has arrived.
  if (const absl::Status admission = Admit(); !admission.ok()) {
    Answer(admission);
  } else if (!IsSmallQuestion() || !TryQuickly(Context::Attempt::kFirst)) {
    HandToPool();
  }
  Await(endpoint_, queue_);
}

absl::Status Call::Admit() {
  FOUREYES_ASSIGN_OR_RETURN(caller_, endpoint_.gate.Admit(grpc_context_, endpoint_.right));
  if (!request_.Valid()) return absl::InvalidArgumentError("the call has no request");
  return absl::OkStatus();
}

bool Call::IsSmallQuestion() const {
  return endpoint_.method.lane == Lane::kQuestion && request_.Length() <= kMostQuickBytes;
}

bool Call::TryQuickly(Context::Attempt attempt) {
  const Settings& settings = endpoint_.settings;
  const Clock::duration time = kQuickTime + kQuickTimePerByte * request_.Length();
  Context context(attempt,
                  {.time = std::min(time, settings.check_budget), .memory = settings.solve_memory},
                  *this);
  Handle(context);
  if (context.will_be_repeated()) return false;
  Answer(status_);
  return true;
}

void Call::HandToPool() {
  // Longer than any budget, and short enough for the clocks' arithmetic.
  constexpr std::chrono::hours kForEver(24 * 365);
  const system_clock::time_point now = system_clock::now();
  if (const auto left = grpc_context_.deadline() - now; left < kForEver) {
    answer_by_ = Clock::now() + TimeToSolve(left);
    deadline_alarm_.emplace().Set(&queue_, now + TimeToSolve(left), Expect(deadline_));
  }
  Submit();
}

void Call::Submit() {
  pool_ = needs_store_ ? &endpoint_.store_pool : &endpoint_.pool;
  worked_alarm_.emplace();
  if (TakeRoom() && pool_->Submit(this)) {
    Expect(worked_);
    return;
  }
  Answer(absl::ResourceExhaustedError(absl::StrCat("the server is overloaded: its ", pool_->name(),
                                                   " queue is full. Try again later.")));
}

bool Call::TakeRoom() {
  FreeRoom();
  if (request_.Length() <= kMostQuickBytes) return true;
  pooled_bytes_ = request_.Length() * (pool_ == &endpoint_.store_pool ? kStoreRequestWeight : 1);
  return endpoint_.traffic.pooled_bytes.fetch_add(pooled_bytes_) < kMostPooledBytes;
}

void Call::FreeRoom() {
  if (pooled_bytes_ != 0) endpoint_.traffic.pooled_bytes -= std::exchange(pooled_bytes_, 0);
}

void Call::Run() {
  const Settings& settings = endpoint_.settings;
  const Lane lane = needs_store_ ? Lane::kStore : endpoint_.method.lane;
  const Context::Limits limits = {
      .time = lane == Lane::kAnalysis ? settings.analysis_budget : settings.check_budget,
      .deadline = answer_by_,
      .memory = settings.solve_memory,
      .interrupted = [this] { return caller_left_ || endpoint_.traffic.stop_solving; },
      .may_block = lane != Lane::kQuestion,
      .free_solver_slots = lane == Lane::kStore ? &endpoint_.traffic.free_solver_slots : nullptr};
  {
    Context context(Context::Attempt::kLast, limits, *this);
    lane == Lane::kExport ? Export(context) : Handle(context);
  }
  if (!needs_store_) request_.Clear();
  if (lane == Lane::kAnalysis || unsent_bytes_ > kMostQuickBytes) server::ReturnFreedMemory();
  grpc::Alarm& alarm = *worked_alarm_;
  grpc::ServerCompletionQueue* const queue = &queue_;
  has_run_.store(true, std::memory_order_release);
  // Wakes the serving thread, which may delete this call at once.
  alarm.Set(queue, gpr_inf_past(GPR_CLOCK_MONOTONIC), &worked_);
}

void Call::Handle(Context& context) {
  status_ = endpoint_.method.handle(request_, context, response_);
  needs_store_ = context.needs_store();
  endpoint_.stats.CountAttempt(context);
}

void Call::Export(Context& context) {
  if (endpoint_.traffic.unsent_bytes >= kMostUnsentBytes) {
    status_ = absl::ResourceExhaustedError(
        "the server is overloaded: large answers wait for their callers to read them. Try again "
        "later.");
    return;
  }
  Handle(context);
  unsent_bytes_ = response_.Length();
  endpoint_.traffic.unsent_bytes += unsent_bytes_;
}

void Call::OnWorked(bool /*ok*/) {
  has_run_.exchange(false, std::memory_order_acquire);
  needs_store_ ? Submit() : Answer(status_);
}

void Call::OnDeadline(bool ok) {
  // A call that has a thread watches the deadline through its budget.
  if (!ok || !pool_->Withdraw(this)) return;
  --expected_events_;  // No `worked_` will come.
  if (!IsSmallQuestion() || !TryQuickly(Context::Attempt::kLast)) {
    Answer(absl::DeadlineExceededError(
        absl::StrCat("no ", pool_->name(), " thread was free before the deadline")));
  }
}

void Call::OnEnd(bool /*ok*/) {
  if (!worked_alarm_ || !grpc_context_.IsCancelled()) return;
  caller_left_ = true;
  if (!pool_->Withdraw(this)) return;
  --expected_events_;  // No `worked_` will come.
  Answer(absl::CancelledError());
}

void Call::Answer(const absl::Status& outcome) {
  const absl::Status status = caller_left_ ? absl::CancelledError("the caller left") : outcome;
  const Clock::duration time = Clock::now() - arrival_;
  endpoint_.stats.CountCall(status.code(), time);
  if (const telemetry::Level level = LogLevelOf(status); telemetry::Logs(level)) {
    telemetry::Log(level, "call",
                   {{"method", endpoint_.method.descriptor->full_name()},
                    {"code", absl::StatusCodeToString(status.code())},
                    {"error", std::string(status.message())},
                    {"seconds", std::chrono::duration<double>(time).count()},
                    {"caller", caller_ ? caller_->name : ""},
                    {"peer", grpc_context_.peer()}});
  }
  FreeRoom();
  if (deadline_alarm_) deadline_alarm_->Cancel();
  if (status.ok()) {
    writer_.Finish(response_, grpc::Status::OK, Expect(sent_));
  } else {
    writer_.FinishWithError(ToGrpc(status), Expect(sent_));
  }
}

void Call::OnSent(bool /*ok*/) {}

std::string Call::CallerName() const { return caller_ ? caller_->name : grpc_context_.peer(); }

bool Call::IsAdmin() const {
  return caller_ ? caller_->right == access::Right::kAdmin : !endpoint_.gate.authenticates();
}

std::string_view Call::Traceparent() const {
  const auto header = grpc_context_.client_metadata().find("traceparent");
  if (header == grpc_context_.client_metadata().end()) return "";
  return {header->second.data(), header->second.size()};
}

}  // namespace foureyes::rpc
