# The second decrement leaves zero.
#
#   prev <──> device ──x every candidate
title: With every onward link down, a packet with one hop left is dropped
requirements: [DFF-10-6]
tags: [boundary]
steps:
  - links_down: [all-but-prev]
  - receive: {from: prev, hop_limit: 2}
    expect:
      - nothing
      - {to: prev, dup: 0, ret: 1, hop_limit: 1, then: skip}
