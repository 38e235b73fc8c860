dffdrill_library(commands USES dff_cases loadng_cases smf_cases)
target_compile_definitions(commands PRIVATE DFFDRILL_VERSION="${PROJECT_VERSION}")
