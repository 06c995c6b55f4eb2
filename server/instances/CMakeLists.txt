foureyes_library(instances
  SOURCES case.cc edit.cc instances.cc state.cc tasks.cc terms.cc
  PUBLIC foureyes::registry)
