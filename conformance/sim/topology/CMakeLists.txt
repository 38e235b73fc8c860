dffdrill_library(topology USES dff_node smf_settings smf_judge m)
