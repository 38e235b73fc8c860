dffdrill_library(matrix SOURCES matrix.c matrix_command.c matrix_formats.c USES mesh run)
