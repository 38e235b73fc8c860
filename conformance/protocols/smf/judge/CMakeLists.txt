dffdrill_library(smf_judge USES rules)
