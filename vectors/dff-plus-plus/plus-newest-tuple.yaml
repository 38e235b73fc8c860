# The wait sets the two P_times apart on any clock.
title: Of two tuples for a destination, the later counts
requirements: [DFF-PLUS-NEWEST]
tags: [dff++, hold-time]
packets:
  first: {destination: unrouted}
  second: {like: first, differs_in: sequence}
  third: {like: second, differs_in: sequence}
steps:
  - receive: {packet: first, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {packet: first, from: chosen, hop_limit: 60, ret: 1}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 59}
  - wait: half-hold-time
  - receive: {packet: second, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {packet: second, from: chosen, hop_limit: 60, ret: 1}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 59}
  - receive: {packet: third, from: prev, hop_limit: 64}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 63}
      - {to: prev, dup: 0, ret: 1, hop_limit: 63, then: end}
