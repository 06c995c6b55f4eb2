# Loading the shared libraries of gRPC and Abseil takes longer than solving most workflows.

# Appends to the list `archives` the static archives of `item` and of all that it links.
function(foureyes_collect_archives item)
  string(REGEX REPLACE "^\\$<LINK_ONLY:(.*)>$" "\\1" item "${item}")
  if(item IN_LIST visited)
    return()
  endif()
  list(APPEND visited "${item}")

  set(location "${item}")
  if(TARGET "${item}")
    get_target_property(type ${item} TYPE)
    get_target_property(imported ${item} IMPORTED)
    if(type STREQUAL "STATIC_LIBRARY")
      list(APPEND archives $<TARGET_FILE:${item}>)
    elseif(imported AND NOT type STREQUAL "INTERFACE_LIBRARY")
      get_target_property(location ${item} LOCATION)
    endif()
    get_target_property(dependencies ${item} INTERFACE_LINK_LIBRARIES)
    foreach(dependency IN LISTS dependencies)
      foureyes_collect_archives("${dependency}")
    endforeach()
  elseif(item MATCHES "^(-l)?([a-z][-+_a-z0-9]*)$")
    # A library by name, or a target of that name that another folder imported.
    set(name ${CMAKE_MATCH_2})
    # The parts of the C library must stay shared.
    if(NOT name MATCHES "^(c|dl|m|pthread|rt)$")
      find_library(found ${name} NO_CACHE)
      set(location "${found}")
    endif()
  endif()

  if(location MATCHES "^(/.*)\\.so[.0-9]*$")
    if(EXISTS ${CMAKE_MATCH_1}.a)
      list(APPEND archives ${CMAKE_MATCH_1}.a)
    endif()
  endif()
  set(archives "${archives}" PARENT_SCOPE)
  set(visited "${visited}" PARENT_SCOPE)
endfunction()

# Links a program with the static archive of each library that has one. The archives come first, so
# their shared twins are left with nothing to provide, and are dropped.
function(foureyes_prefer_archives program)
  set(archives "")
  set(visited "")
  get_target_property(libraries ${program} LINK_LIBRARIES)
  foreach(library IN LISTS libraries)
    foureyes_collect_archives("${library}")
  endforeach()
  set_property(TARGET ${program} PROPERTY LINK_LIBRARIES
    -Wl,--as-needed -Wl,--start-group ${archives} -Wl,--end-group ${libraries})
  target_link_options(${program} PRIVATE -static-libstdc++ -static-libgcc -Wl,--gc-sections)
endfunction()
