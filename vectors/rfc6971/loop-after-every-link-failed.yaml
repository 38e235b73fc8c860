# A copy whose ACK was lost may still come round, and P_prev_hop may not send the packet in again.
#
#   prev <──> device ──x every candidate
title: The tuple outlives a search that failures have ended
requirements: [DFF-9.2-6, DFF-9.2-6.2.2, DFF-10-5]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - link_fails: {}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 63, then: repeat}
      - {to: prev, dup: 1, ret: 1, hop_limit: 62}
  - receive: {from: prev, hop_limit: 50, ret: 1, dup: 1}
    expect: nothing
  - receive: {from: prev, hop_limit: 40}
    expect: {to: prev, ret: 1, hop_limit: 39}
