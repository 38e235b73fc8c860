dffdrill_library(commands USES protocols)
target_compile_definitions(commands PRIVATE DFFDRILL_VERSION="${PROJECT_VERSION}")
