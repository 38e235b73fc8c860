dffdrill_library(experiment USES mesh)
