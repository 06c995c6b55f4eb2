#include "server/telemetry/library_logs.h"

#include <google/protobuf/stubs/logging.h>
#include <grpc/support/log.h>

#include <string>

#include "server/telemetry/log.h"

namespace foureyes::telemetry {

void CaptureLibraryLogs() {
  gpr_set_log_function([](gpr_log_func_args* entry) {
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
