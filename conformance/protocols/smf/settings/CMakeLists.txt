dffdrill_library(smf_settings USES config)
