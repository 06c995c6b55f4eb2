#include "server/telemetry/library_logs.h"

#include <google/protobuf/stubs/logging.h>
#include <grpc/support/log.h>

#include <atomic>
#include <chrono>
#include <string>

#include "server/telemetry/log.h"

namespace foureyes::telemetry {
namespace {

// gRPC logs each failed handshake, which would let any stranger fill the log.
bool GrpcMayLog() {
  constexpr int kLinesAMinute = 60;
  static std::atomic<int64_t> minute = -1;
  static std::atomic<int64_t> lines = 0;
  const int64_t now = std::chrono::steady_clock::now().time_since_epoch() / std::chrono::minutes(1);
  if (minute.exchange(now) != now) lines = 0;
  return ++lines <= kLinesAMinute || Logs(Level::kDebug);
}

}  // namespace

void CaptureLibraryLogs() {
  gpr_set_log_function([](gpr_log_func_args* entry) {
    if (!GrpcMayLog()) return;
    Log(entry->severity == GPR_LOG_SEVERITY_ERROR ? Level::kError : Level::kInfo, entry->message,
        {{"library", "grpc"}});
  });
  // Protobuf calls a malformed request an error, which would let any caller fill the log.
  google::protobuf::SetLogHandler([](google::protobuf::LogLevel level, const char* /*file*/,
                                     int /*line*/, const std::string& message) {
    Log(level == google::protobuf::LOGLEVEL_FATAL ? Level::kError : Level::kDebug, message,
        {{"library", "protobuf"}});
  });
}

}  // namespace foureyes::telemetry
