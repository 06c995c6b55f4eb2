foureyes_test(operations
  SOURCES
    callers_test.cc decision_log_test.cc limits_test.cc rights_test.cc support.cc tls_test.cc
  LIBRARIES foureyes::client foureyes::rpc foureyes::server_process)

# These need the command line, which is not worth a second build.
if(NOT FOUREYES_SANITIZE)
  foreach(name credentials monitoring)
    add_test(NAME ${name}
      COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.sh $<TARGET_FILE_DIR:foureyes-server>)
  endforeach()
  add_test(NAME alerts
    COMMAND promtool test rules ${PROJECT_SOURCE_DIR}/deploy/prometheus/alerts.test.yml)
  set_tests_properties(alerts credentials monitoring PROPERTIES LABELS operations TIMEOUT 300)
endif()
