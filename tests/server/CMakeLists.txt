foureyes_library(test_server
  SOURCES test_server.cc
  PUBLIC foureyes::server foureyes::services
  PRIVATE absl::synchronization)
target_compile_options(foureyes_test_server PRIVATE -O0)

# For tests that run the built server: server_process.h.
add_library(foureyes_server_process INTERFACE)
add_library(foureyes::server_process ALIAS foureyes_server_process)
target_link_libraries(foureyes_server_process INTERFACE foureyes::test_server)
target_compile_definitions(foureyes_server_process
  INTERFACE FOUREYES_SERVER="$<TARGET_FILE:foureyes-server>")
add_dependencies(foureyes_server_process foureyes-server)

foureyes_test(server
  SOURCES
    address_test.cc metrics_test.cc monitor_service_test.cc program_test.cc schema_service_test.cc
    registry/registry_test.cc rpc/batch_test.cc rpc/dispatcher_test.cc
    rpc/standard_services_test.cc telemetry/log_test.cc
  LIBRARIES foureyes::rpc foureyes::server_process)
