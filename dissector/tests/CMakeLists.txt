pkg_check_modules(PCAP REQUIRED IMPORTED_TARGET libpcap)
pkg_check_modules(GCRYPT REQUIRED IMPORTED_TARGET libgcrypt)

dffdrill_library(tshark_support SOURCES rows.c tshark.c USES test_support PkgConfig::PCAP)
target_compile_definitions(tshark_support PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                  BUILD_DIR="${PROJECT_BINARY_DIR}")
add_dependencies(tshark_support dff)

dffdrill_test(plugin_fields USES tshark_support)
dffdrill_test(plugin_expert USES tshark_support)
dffdrill_test(plugin_analysis USES tshark_support)
dffdrill_test(plugin_views USES tshark_support)
dffdrill_test(plugin_links USES tshark_support PkgConfig::GCRYPT)
dffdrill_test(plugin_other_traffic COST 5 USES tshark_support)
dffdrill_test(plugin_script USES tshark_support)
dffdrill_test(plugin_loadng COST 5 USES tshark_support)
dffdrill_test(plugin_smf USES tshark_support)
dffdrill_test(plugin_smf_floods USES tshark_support)
dffdrill_test(plugin_smf_hello USES tshark_support)
