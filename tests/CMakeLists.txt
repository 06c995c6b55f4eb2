find_package(GTest CONFIG REQUIRED)
include(GoogleTest)

add_subdirectory(core)
add_subdirectory(fuzz)
add_subdirectory(package)

if(FOUREYES_BUILD_PROGRAMS)
  add_subdirectory(server)
  add_subdirectory(client)
  add_subdirectory(storage)
  add_subdirectory(operations)
  add_subdirectory(threads)
endif()
