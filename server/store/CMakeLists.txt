add_subdirectory(sql)

set(stored ${PROJECT_BINARY_DIR}/generated/server/store/stored)
add_custom_command(
  OUTPUT ${stored}.pb.cc ${stored}.pb.h
  COMMAND ${foureyes_protoc} -I${PROJECT_SOURCE_DIR}/proto -I${PROJECT_SOURCE_DIR}
          --cpp_out=${PROJECT_BINARY_DIR}/generated ${CMAKE_CURRENT_SOURCE_DIR}/stored.proto
  DEPENDS stored.proto)
foureyes_library(stored_messages SOURCES ${stored}.pb.cc PUBLIC foureyes::messages)
foureyes_generated(foureyes_stored_messages -O2)

foureyes_library(store
  SOURCES audit_table.cc columns.cc database.cc directory_table.cc instance_committer.cc
          instance_table.cc migrations.cc open_store.cc schema_table.cc
  PUBLIC foureyes::server_base foureyes::sql foureyes::stored_messages foureyes::telemetry absl::time)
