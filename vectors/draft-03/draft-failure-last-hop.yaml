# With no second decrement there is nothing to drop it for.
#
#   prev <──> device ──x every candidate
title: A lost packet with Hop Limit 1 still goes back
requirements: [DFF-10-6]
tags: [boundary]
modes: [mesh-under]
profiles: [draft-03]
steps:
  - receive: {from: prev, hop_limit: 2}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 1}
  - link_fails: {}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 1, then: repeat}
      - {to: prev, dup: 1, ret: 1, hop_limit: 1}
