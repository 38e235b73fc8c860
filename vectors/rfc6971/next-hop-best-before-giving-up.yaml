# However the list is ordered or shortened, it holds the best route.
#
#   prev <──> device <──> every candidate in turn
title: The best Next Hop is tried before the packet goes back
requirements: [DFF-11-BEST]
packets:
  packet: {destination: routed}
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: chosen, hop_limit: 50, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 49, then: repeat}
      - {to: prev, dup: 0, ret: 1, hop_limit: 49}
