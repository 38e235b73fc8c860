# The search is over, but the tuple stays until P_time.
#
#   prev <──> device <──> every candidate in turn
title: A loop is still noticed after the packet has gone back
requirements: [DFF-9.2-6, DFF-9.2-6.1]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: chosen, hop_limit: 50, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 49, then: repeat}
      - {to: prev, dup: 0, ret: 1, hop_limit: 49}
  - receive: {from: prev, hop_limit: 40}
    expect: {to: prev, dup: 0, ret: 1, hop_limit: 39}
