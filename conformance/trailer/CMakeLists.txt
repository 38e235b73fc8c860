pkg_check_modules(ZLIB REQUIRED IMPORTED_TARGET zlib)

dffdrill_library(trailer USES wire PkgConfig::GLIB)
target_link_libraries(trailer PRIVATE PkgConfig::ZLIB)
