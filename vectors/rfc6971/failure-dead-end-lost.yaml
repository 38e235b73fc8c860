# For a router that has no candidate for a packet with no route.
#
#   prev <──> device ──x every candidate
title: A new packet that goes straight back is tried once more at most
requirements: [DFF-10-8, DFF-9.2-5.5]
tags: [reading]
packets:
  packet: {destination: unrouted}
steps:
  - receive: {from: prev, hop_limit: 64}
    expect:
      - {to: prev, dup: 0, ret: 1, hop_limit: 63}
      - {to: untried, dup: 0, ret: 0, hop_limit: 63, then: skip}
  - link_fails: {}
    expect:
      - {to: prev, dup: 1, ret: 1, hop_limit: 62}
      - {outcome: nothing, then: end}
      - {to: untried, dup: 1, ret: 0, hop_limit: 63, then: skip}
  - link_fails: {}
    expect: nothing
