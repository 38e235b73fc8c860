# Step 8 stops at P_prev_hop.
#
#   prev <──> device ──x every candidate
title: A return that section 10 made is not tried again
requirements: [DFF-10-8]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - link_fails: {}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 63, then: repeat}
      - {to: prev, dup: 1, ret: 1, hop_limit: 62}
  - link_fails: {}
    expect: nothing
