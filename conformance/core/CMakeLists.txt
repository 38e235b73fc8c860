dffdrill_library(dffcore SOURCES dff_packet.c dff_plus_plus.c dff_processed_set.c dff_router.c
                                 dff_rules.c)
target_compile_options(dffcore PRIVATE -ffreestanding)

add_executable(dffcore_example example.c)
target_link_libraries(dffcore_example PRIVATE dffcore)

install(TARGETS dffcore ARCHIVE COMPONENT core)
install(FILES dff_packet.h dff_plus_plus.h dff_processed_set.h dff_router.h dff_rules.h
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/dffcore COMPONENT core)
