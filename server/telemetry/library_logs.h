#pragma once

namespace foureyes::telemetry {

// Sends what gRPC and Protobuf would print to the log, so that every line of it is JSON.
void CaptureLibraryLogs();

}  // namespace foureyes::telemetry
