dffdrill_library(doctor SOURCES doctor_command.c local_tshark.c USES run)
target_compile_definitions(doctor PRIVATE DFFDRILL_VERSION="${PROJECT_VERSION}")
