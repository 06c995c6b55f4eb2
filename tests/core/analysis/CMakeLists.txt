foureyes_test(analysis SOURCES report_test.cc LIBRARIES foureyes::core_support)
