pkg_check_modules(PCAP REQUIRED IMPORTED_TARGET libpcap)
# libnet 1.1.6 has no pkg-config file.
find_path(LIBNET_INCLUDE_DIR libnet.h REQUIRED)
find_library(LIBNET_LIBRARY net REQUIRED)

dffdrill_library(link
  SOURCES child.c device_link.c ethernet_offload.c ethernet_port.c interrupt.c link_ethernet.c
          link_hooks.c
          link_pipe.c link_retries.c link_senders.c link_zep.c neighbor_mac.c
          pipe_lines.c udp_socket.c
  USES config)
target_include_directories(link SYSTEM PRIVATE ${LIBNET_INCLUDE_DIR})
target_link_libraries(link PRIVATE PkgConfig::PCAP ${LIBNET_LIBRARY})
target_compile_definitions(link PRIVATE _GNU_SOURCE)
