# One process, so that all cases share one PostgreSQL cluster.
foureyes_test(storage ONE_PROCESS
  SOURCES
    audit_test.cc claims_test.cc directories_test.cc failures_test.cc fixture.cc formats_test.cc
    instances_test.cc races_test.cc store_test.cc
  LIBRARIES
    foureyes::client foureyes::postgres_cluster foureyes::server_process foureyes::store)
