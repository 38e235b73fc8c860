dffdrill_test(manual COST 12 SOURCES link_tests.c markdown.c page_tests.c USES test_support)
target_compile_definitions(test_manual PRIVATE CMAKE="${CMAKE_COMMAND}")
add_dependencies(test_manual dff dffcore dffdrill man_pages)
