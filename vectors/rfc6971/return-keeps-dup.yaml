# Router A in Appendix A.2 gets such a packet.
#
#   prev <──> device <──> every candidate in turn
title: A returned packet with DUP=1 keeps it, to the end of the search
requirements: [DFF-9.2-6.2, DFF-7-DUP]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: chosen, hop_limit: 50, ret: 1, dup: 1}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 49, then: repeat}
      - {to: prev, dup: 1, ret: 1, hop_limit: 49}
