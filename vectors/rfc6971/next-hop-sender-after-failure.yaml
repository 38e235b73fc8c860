# The RIB names it, and section 10 must pass it over until the end.
#
#   prev <──> device ──x every candidate
title: The Previous Hop is no candidate after a failure either
requirements: [DFF-11-PREVIOUS, DFF-10-6]
packets:
  packet: {destination: routed}
steps:
  - receive: {from: second, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - link_fails: {}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 63, then: repeat}
      - {to: second, dup: 1, ret: 1, hop_limit: 62}
