add_subdirectory(base)
add_subdirectory(flow)
add_subdirectory(model)
add_subdirectory(formats)
add_subdirectory(solver)
add_subdirectory(monitor)
add_subdirectory(analysis)

foureyes_library(core SOURCES policy.cc PUBLIC foureyes::monitor PRIVATE foureyes::analysis)
