# The copy for another try is often rebuilt from a parsed header.
#
#   prev <──> device ──x every candidate
title: A lost packet keeps its other options
requirements: [DFF-10-8, DFF-13.1.2-IPV6]
tags: [reading]
modes: [route-over]
steps:
  - receive: {from: prev, hop_limit: 64, form: option-before}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 63}
      - {outcome: nothing, then: skip}
  - link_fails: {}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 63, then: repeat}
      - {to: prev, dup: 1, ret: 1, hop_limit: 62}
