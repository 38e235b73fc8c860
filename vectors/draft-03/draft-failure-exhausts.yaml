# The draft has no second decrement.
#
#   prev <──> device ──x every candidate
title: When every link fails the packet goes back, with its Hop Limit unchanged
requirements: [DFF-10-6, DFF-10-8, DFF-10-5]
modes: [mesh-under]
profiles: [draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - link_fails: {}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 63, then: repeat}
      - {to: prev, dup: 1, ret: 1, hop_limit: 63}
