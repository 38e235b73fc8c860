dffdrill_test(core_formats USES dffcore test_support)
dffdrill_test(core_router USES dffcore test_support)
dffdrill_test(core_rules USES dffcore)
dffdrill_test(core_processed_set USES dffcore)
dffdrill_test(core_plus_plus USES dffcore)
dffdrill_test(core_loadng SOURCES loadng_format_tests.c loadng_rib_tests.c loadng_router_tests.c
              USES loadng_settings test_support)
dffdrill_test(core_smf SOURCES smf_identity_tests.c smf_packet_tests.c smf_router_tests.c
              USES smf_judge test_support)
dffdrill_test(core_smf_relay USES smf_judge test_support)
dffdrill_test(core_library USES test_support)
target_compile_definitions(test_core_library PRIVATE C_COMPILER="${CMAKE_C_COMPILER}"
                           CMAKE="${CMAKE_COMMAND}" LIB_FOLDER="${CMAKE_INSTALL_LIBDIR}"
                           PROJECT_VERSION="${PROJECT_VERSION}")
add_dependencies(test_core_library dffcore)
if(NOT DFFDRILL_SANITIZE) # it makes builds of its own
  dffdrill_test(core_firmware USES test_support)
endif()

add_executable(benchmark_core benchmark_core.c)
target_link_libraries(benchmark_core PRIVATE dffcore PkgConfig::GLIB)
