add_executable(make_capture make_capture.c)
target_link_libraries(make_capture PRIVATE mesh)
set_target_properties(make_capture PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

dffdrill_test(journeys USES judge)
dffdrill_test(audit_meshes USES tester_support node)
add_dependencies(test_audit_meshes make_capture)
dffdrill_test(plugin_and_audit USES tester_support)
add_dependencies(test_plugin_and_audit make_capture dff)
