dffdrill_library(dff_settings USES config)
