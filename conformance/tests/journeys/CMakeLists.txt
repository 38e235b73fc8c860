pkg_check_modules(PCAP REQUIRED IMPORTED_TARGET libpcap)
add_executable(make_capture make_capture.c mesh_layout.c mesh_radio.c)
target_link_libraries(make_capture PRIVATE node PkgConfig::PCAP)
set_target_properties(make_capture PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

dffdrill_test(journeys USES judge)
dffdrill_test(audit_meshes USES tester_support node)
add_dependencies(test_audit_meshes make_capture)
