# The packet goes back to all eight octets, in the MAC header's order.
#
#   prev <──> device <──> every candidate in turn
title: A neighbour with an EUI-64 can be the Previous Hop
requirements: [DFF-6.1-ADDRESSES, DFF-13.2.2-LOWPAN, DFF-11-EMPTY]
modes: [mesh-under]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: long, hop_limit: 64}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 63}
      - {to: long, dup: 0, ret: 1, hop_limit: 63, then: end}
  - receive: {from: long, hop_limit: 60}
    expect: {to: long, dup: 0, ret: 1, hop_limit: 59}
  - receive: {from: chosen, hop_limit: 50, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 49, then: repeat}
      - {to: long, dup: 0, ret: 1, hop_limit: 49}
