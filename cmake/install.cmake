# What `cmake --install` copies: the programs (component "runtime"), and the libraries as a CMake
# package (component "development").
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(data_folder ${CMAKE_INSTALL_DATADIR}/foureyes)
# Names such as core/policy.h and libfoureyes_base.a stay out of the shared folders.
set(header_folder ${CMAKE_INSTALL_INCLUDEDIR}/foureyes)
set(archive_folder ${CMAKE_INSTALL_LIBDIR}/foureyes)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/foureyes)

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME runtime)
install(DIRECTORY proto/foureyes DESTINATION ${data_folder}/proto)
install(DIRECTORY docs/ DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
if(FOUREYES_BUILD_PROGRAMS)
  install(TARGETS foureyes foureyes-server)
  install(DIRECTORY examples DESTINATION ${data_folder} PATTERN node_modules EXCLUDE)
endif()

set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME development)
get_property(libraries GLOBAL PROPERTY FOUREYES_LIBRARIES)
foreach(library IN LISTS libraries)
  get_target_property(folder ${library} SOURCE_DIR)
  file(RELATIVE_PATH folder ${PROJECT_SOURCE_DIR} ${folder})
  if(folder MATCHES "^(proto|client|core|core/.*)$")
    install(TARGETS ${library} EXPORT foureyes
      ARCHIVE DESTINATION ${archive_folder}
      INCLUDES DESTINATION ${header_folder})
  endif()
endforeach()
install(DIRECTORY client core ${PROJECT_BINARY_DIR}/generated/foureyes DESTINATION ${header_folder}
  FILES_MATCHING PATTERN *.h REGEX "/client/(cli|load)$" EXCLUDE)

install(EXPORT foureyes NAMESPACE foureyes:: FILE foureyes-targets.cmake
  DESTINATION ${package_folder})
configure_package_config_file(cmake/foureyes-config.cmake.in foureyes-config.cmake
  INSTALL_DESTINATION ${package_folder} PATH_VARS data_folder)
write_basic_package_version_file(foureyes-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES
  ${PROJECT_BINARY_DIR}/foureyes-config.cmake ${PROJECT_BINARY_DIR}/foureyes-config-version.cmake
  DESTINATION ${package_folder})
