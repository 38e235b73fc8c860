# The packet goes back at last with only step 3's decrement.
#
#   prev ──> device ──x chosen
#               └─────> untried
title: A return after a failure skips the failed neighbour
requirements: [DFF-10-5, DFF-11-TRIED]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - link_fails: {}
    expect: {to: untried, dup: 1, ret: 0, hop_limit: 63}
  - receive: {from: chosen, hop_limit: 50, ret: 1, dup: 1}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 49, then: repeat}
      - {to: prev, dup: 1, ret: 1, hop_limit: 49}
