add_test(NAME alerts
  COMMAND promtool test rules ${PROJECT_SOURCE_DIR}/deploy/prometheus/alerts.test.yml)
add_test(NAME monitoring
  COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/monitoring_test.sh $<TARGET_FILE_DIR:foureyes-server>)
set_tests_properties(alerts monitoring PROPERTIES LABELS deploy TIMEOUT 300)
