add_subdirectory(base)
add_subdirectory(flow)
add_subdirectory(model)
add_subdirectory(formats)
