# The core, the registry and the stores, from many threads. There is no gRPC here, so that
# ThreadSanitizer sees everything and needs no suppression.
foureyes_test(threads
  SOURCES threads_test.cc
  LIBRARIES foureyes::directories foureyes::postgres_cluster)
