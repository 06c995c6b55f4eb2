# One program serves all targets, which is far quicker to build than one for each. The history
# reader is compiled in, to spare the build the rest of the command line.
foureyes_program(fuzzer
  SOURCES
    check_target.cc edits.cc fuzzer.cc log_target.cc properties.cc reader_targets.cc
    ${PROJECT_SOURCE_DIR}/client/cli/history.cc ${PROJECT_SOURCE_DIR}/client/cli/value_readers.cc
  LIBRARIES foureyes::core_support foureyes::drawing foureyes::replay foureyes::staff_table)

if(FOUREYES_FUZZ)
  target_compile_options(fuzzer PRIVATE -fsanitize=fuzzer-no-link)
  target_link_options(fuzzer PRIVATE -fsanitize=fuzzer)
else()
  # It stays known to the linter.
  set_target_properties(fuzzer PROPERTIES EXCLUDE_FROM_ALL ON)
endif()
