dffdrill_library(pipe_shim SOURCES pipe_shim.c)

add_executable(example_stack example_frames.c example_stack.c)
target_link_libraries(example_stack PRIVATE dffcore pipe_shim)
# A device file's command starts in that file's folder.
configure_file(example.yaml example.yaml COPYONLY)

pkg_check_modules(LWIP QUIET IMPORTED_TARGET GLOBAL lwip>=2.1)
if(LWIP_FOUND)
  add_subdirectory(lwip)
endif()
