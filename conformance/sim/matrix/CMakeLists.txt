dffdrill_library(matrix USES mesh)
