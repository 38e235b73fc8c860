# The second packet is spared the broken link that the first has found.
title: A packet starts where the last one went after a failure
requirements: [DFF-PLUS-2]
tags: [dff++]
packets:
  first: {destination: unrouted}
  second: {like: first, differs_in: sequence}
steps:
  - receive: {packet: first, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - link_fails: {packet: first}
    expect: {to: untried, dup: 1, ret: 0, hop_limit: 63}
  - receive: {packet: second, from: prev, hop_limit: 64}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 63}
      - {to: prev, dup: 0, ret: 1, hop_limit: 63, then: end}
