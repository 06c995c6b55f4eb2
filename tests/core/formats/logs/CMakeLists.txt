find_package(ZLIB REQUIRED)

foureyes_test(logs SOURCES read_log_test.cc times_test.cc LIBRARIES foureyes::logs ZLIB::ZLIB)
