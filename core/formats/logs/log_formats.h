#pragma once

#include <string>

#include "absl/status/status.h"
#include "core/formats/logs/log_builder.h"

// Each hands the events of a file to the builder, and fails with INVALID_ARGUMENT.
namespace foureyes::formats {

// A row for each event.
absl::Status ReadCsvLog(std::string bytes, LogBuilder& builder);

// IEEE 1849. Of a trace and an event, only the attributes directly inside count.
absl::Status ReadXesLog(std::string bytes, LogBuilder& builder);

}  // namespace foureyes::formats
