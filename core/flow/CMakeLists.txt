foureyes_library(flow
  SOURCES blocks.cc futures.cc partial_order.cc route.cc set_family.cc tracker.cc
  PUBLIC foureyes::base absl::flat_hash_map absl::flat_hash_set)
