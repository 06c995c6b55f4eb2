foureyes_library(server_base SOURCES allocator.cc PUBLIC Threads::Threads)
