dffdrill_library(process USES config)
target_compile_definitions(process PRIVATE _GNU_SOURCE)
