# The control, for another destination, shows which neighbours the router has as candidates.
title: Neighbours that the last packet did not try come before those that it did
requirements: [DFF-PLUS-3]
tags: [dff++]
packets:
  first: {destination: unrouted}
  second: {like: first, differs_in: sequence}
  control: {destination: unrouted}
steps:
  - receive: {packet: control, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {packet: control, from: chosen, hop_limit: 40, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 39, then: repeat}
      - {to: prev, dup: 0, ret: 1, hop_limit: 39}
  - receive: {packet: first, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {packet: first, from: chosen, hop_limit: 60, ret: 1}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 59}
  - receive: {packet: second, from: prev, hop_limit: 64}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 63}
      - {to: prev, dup: 0, ret: 1, hop_limit: 63, then: end}
  - receive: {packet: second, from: chosen, hop_limit: 40, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 39, then: repeat}
      - {to: prev, dup: 0, ret: 1, hop_limit: 39}
