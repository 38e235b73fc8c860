# Going back after a return costs no second decrement; only section 10 has one.
#
#   prev <──> device <──> every candidate in turn
title: A returned packet with Hop Limit 2 goes on, and back, with 1
requirements: [DFF-9.2-3, DFF-9.2-6.2.6]
tags: [boundary]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: chosen, hop_limit: 2, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 1, then: repeat}
      - {to: prev, dup: 0, ret: 1, hop_limit: 1}
