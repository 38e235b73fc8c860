dffdrill_library(wire
  SOURCES wire_address.c wire_buffer.c wire_dff.c wire_fragment.c wire_hc1.c
          wire_iphc_checksum.c wire_iphc_read.c
          wire_iphc_write.c wire_ip.c wire_ipv6.c wire_loadng.c wire_lowpan.c wire_mac.c wire_nd.c
          wire_zep.c
  USES dffcore)
