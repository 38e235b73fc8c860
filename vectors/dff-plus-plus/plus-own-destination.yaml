# The packet in between ends its search at another neighbour.
title: A packet for another destination does not count
requirements: [DFF-PLUS-DESTINATION]
tags: [dff++]
packets:
  first: {destination: unrouted}
  second: {like: first, differs_in: sequence}
  between: {destination: unrouted}
steps:
  - receive: {packet: first, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {packet: first, from: chosen, hop_limit: 60, ret: 1}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 59}
  - receive: {packet: first, from: chosen, hop_limit: 56, ret: 1}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 55}
  - receive: {packet: between, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {packet: between, from: chosen, hop_limit: 60, ret: 1}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 59}
  - receive: {packet: second, from: prev, hop_limit: 64}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 63}
      - {to: prev, dup: 0, ret: 1, hop_limit: 63, then: end}
