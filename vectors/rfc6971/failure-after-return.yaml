# Returns and failures share one list of Next Hops.
#
#   prev ──> device ──x chosen
#               └─────> untried
title: A failure after a return goes on with the search
requirements: [DFF-9.2-6.2.7, DFF-10-2, DFF-10-5]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: chosen, hop_limit: 60, ret: 1}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 59}
  - link_fails: {}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 59, then: repeat}
      - {to: prev, dup: 1, ret: 1, hop_limit: 58}
