dffdrill_library(wire_fixtures SOURCES fixtures.c iphc_samples.c USES wire test_support)

foreach(part address fragment ipv6 lowpan mac tshark)
  dffdrill_test(wire_${part} USES wire_fixtures)
endforeach()
