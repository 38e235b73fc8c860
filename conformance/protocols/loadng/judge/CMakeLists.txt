dffdrill_library(loadng_judge USES rules)
