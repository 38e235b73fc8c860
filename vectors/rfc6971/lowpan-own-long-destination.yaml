# The Final Destination comes from the interface identifier.
#
#   device ──> chosen
title: The router's own packet for an EUI-64 has F=0
requirements: [DFF-13.2.2-FIELDS]
modes: [mesh-under]
profiles: [rfc6971, draft-03]
packets:
  packet: {destination: long}
steps:
  - originate: {}
    expect:
      - {to: untried, dup: 0, ret: 0}
      - nothing
