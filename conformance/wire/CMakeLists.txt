dffdrill_library(wire SOURCES wire_buffer.c USES dffcore)
