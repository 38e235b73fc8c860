add_subdirectory(support)
add_subdirectory(report)
add_subdirectory(wire)
add_subdirectory(lab)
