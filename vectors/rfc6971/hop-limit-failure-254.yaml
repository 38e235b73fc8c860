# The second decrement, where a signed octet is negative.
#
#   prev <──> device ──x every candidate
title: A lost packet with Hop Limit 254 goes back with 253
requirements: [DFF-10-6]
tags: [boundary]
steps:
  - receive: {from: prev, hop_limit: 255}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 254}
  - link_fails: {}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 254, then: repeat}
      - {to: prev, dup: 1, ret: 1, hop_limit: 253}
