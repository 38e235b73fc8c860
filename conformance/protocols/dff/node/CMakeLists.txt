dffdrill_library(dff_node USES dff_settings dff_judge node)
