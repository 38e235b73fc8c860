dffdrill_library(test_support SOURCES support.c USES PkgConfig::GLIB)
