foureyes_library(telemetry
  SOURCES decision_counts.cc library_logs.cc log.cc metrics.cc metrics_endpoint.cc process_memory.cc
  PUBLIC foureyes::base foureyes::messages prometheus-cpp::core
  PRIVATE absl::time gRPC::gpr prometheus-cpp::pull spdlog::spdlog)
