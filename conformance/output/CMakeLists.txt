dffdrill_library(output USES config)
target_compile_definitions(output PRIVATE _GNU_SOURCE)
