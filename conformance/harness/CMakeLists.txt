dffdrill_library(harness USES link report rules)
target_compile_definitions(harness PRIVATE DFFDRILL_VERSION="${PROJECT_VERSION}")
