foureyes_library(postgres_cluster SOURCES postgres_cluster.cc PUBLIC foureyes::sql)
target_compile_definitions(foureyes_postgres_cluster
  PRIVATE FOUREYES_POSTGRES="${PROJECT_SOURCE_DIR}/scripts/postgres")
