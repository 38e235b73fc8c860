dffdrill_library(schema_fixtures SOURCES schema_fixtures.c USES mesh run test_support PkgConfig::JANSSON)
target_compile_definitions(schema_fixtures PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}")

dffdrill_test(limits USES schema_fixtures)
dffdrill_test(schema_validation USES schema_fixtures)
dffdrill_test(schema_words USES schema_fixtures)
dffdrill_test(shim_example USES test_support PkgConfig::JANSSON)
dffdrill_test(shim_lines USES pipe_shim test_support)

add_dependencies(test_schema_validation dffdrill)
add_dependencies(test_shim_example dffdrill example_stack)
