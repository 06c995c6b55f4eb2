find_package(GTest CONFIG REQUIRED)
include(GoogleTest)

add_subdirectory(core)
add_subdirectory(fuzz)
add_subdirectory(package)

if(FOUREYES_BUILD_PROGRAMS)
  add_subdirectory(server)
  add_subdirectory(client)
  if(NOT FOUREYES_SANITIZE)
    add_subdirectory(deploy)
  endif()
endif()
