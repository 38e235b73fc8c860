# Router B in Appendix A.2.
#
#   prev <──> device ──x every candidate
title: When every link fails the packet goes back, one hop poorer
requirements: [DFF-10-6, DFF-10-8, DFF-10-5, DFF-11-TRIED, DFF-11-EMPTY, DFF-7-RET-SET]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - link_fails: {}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 63, then: repeat}
      - {to: prev, dup: 1, ret: 1, hop_limit: 62}
