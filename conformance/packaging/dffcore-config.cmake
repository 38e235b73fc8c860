include("${CMAKE_CURRENT_LIST_DIR}/dffcoreTargets.cmake")
