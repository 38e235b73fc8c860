# The draft has no stop for it, and section 9 is only a SHOULD.
#
#   prev <──> device ──x every candidate
title: A return that the link loses may be tried again
requirements: [DFF-10-8]
tags: [reading]
modes: [mesh-under]
profiles: [draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - link_fails: {}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 63, then: repeat}
      - {to: prev, dup: 1, ret: 1, hop_limit: 63}
  - link_fails: {}
    expect:
      - {to: prev, dup: 1, ret: 1, hop_limit: 63}
      - nothing
