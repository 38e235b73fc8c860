dffdrill_test(install COST 7 SOURCES doctor_tests.c installed.c shell_tests.c USES test_support)
target_compile_definitions(test_install PRIVATE C_COMPILER="${CMAKE_C_COMPILER}"
  CMAKE="${CMAKE_COMMAND}" LIB_FOLDER="${CMAKE_INSTALL_LIBDIR}")
add_dependencies(test_install dff dffcore dffdrill man_pages)
