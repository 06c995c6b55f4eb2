foureyes_library(load
  SOURCES driver.cc workload.cc
  PUBLIC foureyes::client foureyes::monitor
  PRIVATE gRPC::grpc++)
