# Section IV-C: the route's link breaks, the next neighbour is a blind alley, and the third leads on.
# The router may keep the route, or remove it and take the next.
title: After a broken route and a blind alley, a packet follows the last
requirements: [DFF-PLUS-2, DFF-PLUS-3]
tags: [dff++]
packets:
  first: {destination: routed}
  second: {like: first, differs_in: sequence}
steps:
  - receive: {packet: first, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - link_fails: {packet: first}
    expect: {to: untried, dup: 1, ret: 0, hop_limit: 63}
  - receive: {packet: first, from: chosen, hop_limit: 60, dup: 1, ret: 1}
    expect: {to: untried, dup: 1, ret: 0, hop_limit: 59}
  - receive: {packet: second, from: prev, hop_limit: 64}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 63}
      - {to: prev, dup: 0, ret: 1, hop_limit: 63, then: end}
  - receive: {packet: second, from: chosen, hop_limit: 40, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 39, then: repeat}
      - {to: prev, dup: 0, ret: 1, hop_limit: 39}
