dffdrill_library(rules USES dffcore PkgConfig::GLIB)
