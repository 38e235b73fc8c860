add_subdirectory(topology)
add_subdirectory(mesh)
add_subdirectory(matrix)
add_subdirectory(experiment)
