# The blind search.
#
#   prev <──> device <──> every candidate in turn
title: With no route, too, each candidate is tried once
requirements: [DFF-9.2-6.2.6, DFF-11-TRIED, DFF-11-PREVIOUS]
profiles: [rfc6971, draft-03]
packets:
  packet: {destination: unrouted}
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: chosen, hop_limit: 50, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 49, then: repeat}
      - {to: prev, dup: 0, ret: 1, hop_limit: 49}
