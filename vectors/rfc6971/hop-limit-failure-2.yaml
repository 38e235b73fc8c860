# The last value that can pay for the second decrement.
#
#   prev <──> device ──x every candidate
title: A lost packet with Hop Limit 2 goes back with 1
requirements: [DFF-10-6]
tags: [boundary]
steps:
  - receive: {from: prev, hop_limit: 3}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 2}
  - link_fails: {}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 2, then: repeat}
      - {to: prev, dup: 1, ret: 1, hop_limit: 1}
