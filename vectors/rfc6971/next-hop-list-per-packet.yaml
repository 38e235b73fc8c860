# The list is made for each packet. A router may reorder it, or drop a route that has proved bad.
#
#   prev <──> device <──> every candidate in turn
title: One packet's search does not use up the next packet's candidates
requirements: [DFF-11-BEST, DFF-9.2-5.1]
packets:
  first: {destination: routed}
  second: {like: first, differs_in: sequence}
steps:
  - receive: {packet: first, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {packet: first, from: chosen, hop_limit: 50, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 49, then: repeat}
      - {to: prev, dup: 0, ret: 1, hop_limit: 49}
  - receive: {packet: second, from: prev, hop_limit: 40}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 39}
      - {to: prev, dup: 0, ret: 1, hop_limit: 39}
