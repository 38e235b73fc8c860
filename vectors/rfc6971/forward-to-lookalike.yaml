# Another prefix in route-over, and an EUI-64 in mesh-under.
#
#   prev ──> device ──> chosen
title: A packet for an address that only ends like the router's is not delivered
requirements: [DFF-9.2-2]
profiles: [rfc6971, draft-03]
packets:
  packet: {destination: lookalike}
steps:
  - receive: {from: prev, hop_limit: 64}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 63}
      - {to: prev, dup: 0, ret: 1, hop_limit: 63}
