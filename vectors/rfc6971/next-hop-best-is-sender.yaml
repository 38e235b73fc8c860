# The packet goes there only as a return.
#
#   prev <──> device <──> every candidate in turn
title: The best Next Hop is no candidate if the packet came from it
requirements: [DFF-11-PREVIOUS, DFF-7-RET-SET]
profiles: [rfc6971, draft-03]
packets:
  packet: {destination: routed}
steps:
  - receive: {from: best, hop_limit: 64}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 63}
      - {to: best, dup: 0, ret: 1, hop_limit: 63, then: end}
  - receive: {from: chosen, hop_limit: 50, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 49, then: repeat}
      - {to: best, dup: 0, ret: 1, hop_limit: 49}
