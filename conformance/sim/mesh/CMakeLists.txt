pkg_check_modules(PCAP REQUIRED IMPORTED_TARGET libpcap)
dffdrill_library(mesh USES topology dff_journeys loadng_settings report)
target_link_libraries(mesh PRIVATE PkgConfig::PCAP)
