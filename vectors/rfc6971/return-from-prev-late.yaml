# P_prev_hop is now in the list, so only step 6.2.2 stops the packet going to and fro.
#
#   prev <──> device <──> every candidate in turn
title: A return from P_prev_hop after the packet has gone back is dropped
requirements: [DFF-9.2-6.2.2]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: chosen, hop_limit: 50, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 49, then: repeat}
      - {to: prev, dup: 0, ret: 1, hop_limit: 49}
  - receive: {from: prev, hop_limit: 40, ret: 1}
    expect: nothing
