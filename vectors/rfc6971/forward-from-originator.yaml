# The Previous Hop and the Originator are the same router, as on every first hop.
#
#   prev <──> device <──> every candidate in turn
title: A packet straight from its Originator goes on
requirements: [DFF-9.2-5.1]
profiles: [rfc6971, draft-03]
packets:
  packet: {originator: prev}
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: chosen, hop_limit: 50, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 49, then: repeat}
      - {to: prev, dup: 0, ret: 1, hop_limit: 49}
