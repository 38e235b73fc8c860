add_subdirectory(dff)
add_subdirectory(loadng)
add_subdirectory(smf)
