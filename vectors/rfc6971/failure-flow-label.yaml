# The copy for another try is often rebuilt from a parsed header.
#
#   prev <──> device ──x every candidate
title: A lost packet keeps its flow label
requirements: [DFF-10-8, DFF-13.1.2-IPV6]
modes: [route-over]
steps:
  - receive: {from: prev, hop_limit: 64, form: flow-label}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - link_fails: {}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 63, then: repeat}
      - {to: prev, dup: 1, ret: 1, hop_limit: 62}
