foureyes_library(store
  SOURCES memory_store.cc open_store.cc store.cc
  PUBLIC foureyes::base foureyes::messages absl::time)
