# The copy that is kept for another try must be all of the packet.
#
#   prev <──> device ──x every candidate
title: A lost packet that fills the link goes on whole
requirements: [DFF-10-8]
packets:
  packet: {payload: full}
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - link_fails: {}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 63, then: repeat}
      - {to: prev, dup: 1, ret: 1, hop_limit: 62}
