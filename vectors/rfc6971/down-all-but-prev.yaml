# A router that knows its links to be down tries none, and that shows nothing about section 10.
#
#   prev <──> device ──x every candidate
title: With every onward link down, the packet goes back, one hop poorer
requirements: [DFF-10-6, DFF-11-EMPTY]
steps:
  - links_down: [all-but-prev]
  - receive: {from: prev, hop_limit: 64}
    expect:
      - {to: prev, dup: 1, ret: 1, hop_limit: 62}
      - {to: prev, dup: 0, ret: 1, hop_limit: 63, then: skip}
