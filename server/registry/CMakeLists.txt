foureyes_library(registry
  SOURCES catalog.cc registry.cc schema_folder.cc
  PUBLIC foureyes::core foureyes::formats foureyes::store foureyes::telemetry)
