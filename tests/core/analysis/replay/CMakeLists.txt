foureyes_test(replay
  SOURCES random_logs_test.cc replay_test.cc
  LIBRARIES foureyes::core_support foureyes::replay)
