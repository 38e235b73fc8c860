# P_prev_hop needs room for eight octets.
#
#   prev <──> device ──x every candidate
title: When every link fails the packet goes back to an EUI-64 too
requirements: [DFF-10-6, DFF-6.1-ADDRESSES]
modes: [mesh-under]
steps:
  - receive: {from: long, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - link_fails: {}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 63, then: repeat}
      - {to: long, dup: 1, ret: 1, hop_limit: 62}
