# Step 6.2.7 enters section 10, which sends it again; step 8 means to stop. Either is accepted.
#
#   prev <──> device <──> every candidate in turn
title: A return that section 9.2 made is tried once more at most
requirements: [DFF-10-8, DFF-9.2-6.2.7]
tags: [reading]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: chosen, hop_limit: 50, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 49, then: repeat}
      - {to: prev, dup: 0, ret: 1, hop_limit: 49}
  - link_fails: {}
    expect:
      - {to: prev, dup: 1, ret: 1, hop_limit: 48}
      - {outcome: nothing, then: end}
      - {to: untried, dup: 1, ret: 0, hop_limit: 49, then: skip}
  - link_fails: {}
    expect: nothing
