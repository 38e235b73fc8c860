# The blind search, over dead links.
#
#   prev <──> device ──x every candidate
title: With no route, too, every link is tried once
requirements: [DFF-10-6, DFF-11-TRIED]
packets:
  packet: {destination: unrouted}
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - link_fails: {}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 63, then: repeat}
      - {to: prev, dup: 1, ret: 1, hop_limit: 62}
