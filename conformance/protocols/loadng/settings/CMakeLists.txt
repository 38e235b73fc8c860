dffdrill_library(loadng_settings USES config)
