dffdrill_library(harness USES link report rules)
target_compile_definitions(harness PRIVATE DFFDRILL_VERSION="${PROJECT_VERSION}")
target_link_libraries(harness PRIVATE dff_cases loadng_cases smf_cases commands)
set_property(TARGET harness PROPERTY LINK_INTERFACE_MULTIPLICITY 3)
