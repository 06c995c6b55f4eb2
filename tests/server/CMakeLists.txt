foureyes_library(test_server
  SOURCES test_server.cc
  PUBLIC foureyes::server foureyes::services
  PRIVATE absl::synchronization)
target_compile_options(foureyes_test_server PRIVATE -O0)

foureyes_test(server
  SOURCES
    address_test.cc metrics_test.cc monitor_service_test.cc program_test.cc schema_service_test.cc
    registry/registry_test.cc rpc/batch_test.cc rpc/dispatcher_test.cc
    rpc/standard_services_test.cc store/store_test.cc telemetry/log_test.cc
  LIBRARIES foureyes::rpc foureyes::test_server)
target_compile_definitions(server_test PRIVATE FOUREYES_SERVER="$<TARGET_FILE:foureyes-server>")
add_dependencies(server_test foureyes-server)
