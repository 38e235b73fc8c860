# One Originator, one destination, two senders.
#
#   prev <──> device <──> every candidate in turn
title: Two searches keep their own lists and their own P_prev_hop
requirements: [DFF-9.2-6.2.5, DFF-11-EMPTY, DFF-9.2-5.4]
profiles: [rfc6971, draft-03]
packets:
  first: {}
  second: {like: first, differs_in: sequence}
steps:
  - receive: {packet: first, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {packet: second, from: other, hop_limit: 60}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 59}
  - receive: {packet: first, from: chosen, hop_limit: 55, ret: 1}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 54}
  - receive: {packet: second, from: chosen, hop_limit: 50, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 49, then: repeat}
      - {to: other, dup: 0, ret: 1, hop_limit: 49}
  - receive: {packet: first, from: chosen, hop_limit: 40, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 39, then: repeat}
      - {to: prev, dup: 0, ret: 1, hop_limit: 39}
