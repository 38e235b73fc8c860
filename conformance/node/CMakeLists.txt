dffdrill_library(node USES link)
install(DIRECTORY devices DESTINATION ${CMAKE_INSTALL_DATADIR}/dffdrill COMPONENT tester)
target_link_libraries(node PRIVATE dff_node loadng_node smf_node)
set_property(TARGET node PROPERTY LINK_INTERFACE_MULTIPLICITY 3)
