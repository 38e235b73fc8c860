dffdrill_library(toys SOURCES toy_link.c toy_protocol.c toy_registry.c USES commands)
add_executable(toy_dffdrill toy_main.c)
target_link_libraries(toy_dffdrill PRIVATE toys)

dffdrill_test(seams SOURCES contract_tests.c layout_tests.c toy_tests.c USES tester_support toys)
target_compile_definitions(test_seams PRIVATE TOY_DFFDRILL="$<TARGET_FILE:toy_dffdrill>")
add_dependencies(test_seams toy_dffdrill)
