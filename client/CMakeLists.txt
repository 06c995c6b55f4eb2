foureyes_library(client
  SOURCES channel.cc client.cc client_stateful.cc credentials.cc health.cc pages.cc
  PUBLIC foureyes::messages absl::function_ref absl::status absl::statusor
  PRIVATE foureyes::base foureyes::services)

if(FOUREYES_BUILD_PROGRAMS)
  add_subdirectory(load)
  add_subdirectory(cli)
endif()
