dffdrill_library(wire USES dffcore)
