foureyes_library(telemetry
  SOURCES
    decision_counts.cc decision_log.cc library_logs.cc line_file.cc log.cc metrics.cc
    metrics_endpoint.cc process_metrics.cc
  PUBLIC foureyes::base foureyes::messages prometheus-cpp::core
  PRIVATE absl::time gRPC::gpr prometheus-cpp::pull spdlog::spdlog)
