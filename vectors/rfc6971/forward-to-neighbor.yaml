# A neighbour's address is not the router's own, however near it is.
#
#   prev ──> device ──> chosen
title: A packet for a neighbour goes on
requirements: [DFF-9.2-5.5, DFF-9.2-2]
profiles: [rfc6971, draft-03]
packets:
  packet: {destination: other}
steps:
  - receive: {from: prev, hop_limit: 64}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 63}
      - {to: prev, dup: 0, ret: 1, hop_limit: 63}
