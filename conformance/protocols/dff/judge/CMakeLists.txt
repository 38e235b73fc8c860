dffdrill_library(dff_judge USES rules)
