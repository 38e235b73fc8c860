# Trying another neighbour costs nothing. Going back costs one, which leaves zero.
#
#   prev <──> device ──x every candidate
title: A lost packet with Hop Limit 1 still tries each candidate, but cannot go back
requirements: [DFF-10-6, DFF-10-8]
tags: [boundary]
steps:
  - receive: {from: prev, hop_limit: 2}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 1}
  - link_fails: {}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 1, then: repeat}
      - nothing
