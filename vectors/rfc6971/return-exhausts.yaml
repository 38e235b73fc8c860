# The RIB's Next Hops are neighbours as well, and must not be tried twice.
#
#   prev <──> device <──> every candidate in turn
title: Each candidate is tried once, and then the packet goes back
requirements: [DFF-9.2-6.2.6, DFF-11-EMPTY, DFF-11-TRIED, DFF-11-ONCE, DFF-11-SELF, DFF-9.2-6.2.5, DFF-7-RET-SET]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: chosen, hop_limit: 50, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 49, then: repeat}
      - {to: prev, dup: 0, ret: 1, hop_limit: 49}
