# DFF++ keeps what it has learnt for as long as DFF keeps the tuple.
title: A tuple guides a packet just before its P_time
requirements: [DFF-PLUS-EXPIRY]
tags: [dff++, hold-time]
packets:
  first: {destination: unrouted}
  second: {like: first, differs_in: sequence}
steps:
  - receive: {packet: first, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {packet: first, from: chosen, hop_limit: 60, ret: 1}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 59}
  - wait: just-before-expiry
  - receive: {packet: second, from: prev, hop_limit: 64}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 63}
      - {to: prev, dup: 0, ret: 1, hop_limit: 63, then: end}
