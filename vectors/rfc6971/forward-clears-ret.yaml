# RET=1 with no tuple is a new packet, and its sender becomes P_prev_hop.
#
#   prev <──> device <──> every candidate in turn
title: A new packet with RET=1 goes on with RET=0
requirements: [DFF-9.2-5.2, DFF-7-RET-CLEAR, DFF-9.2-5.1]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64, ret: 1}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: chosen, hop_limit: 50, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 49, then: repeat}
      - {to: prev, dup: 0, ret: 1, hop_limit: 49}
