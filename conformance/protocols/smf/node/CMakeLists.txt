dffdrill_library(smf_node USES smf_settings smf_judge node)
