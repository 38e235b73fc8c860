# Two frames await the link layer's word. The first is lost.
#
#   prev ──> device ──x chosen
#               └─────> untried
title: A failure is about the frame that was lost, not the latest
requirements: [DFF-10-3]
profiles: [rfc6971, draft-03]
packets:
  first: {}
  second: {}
steps:
  - receive: {packet: first, from: prev, hop_limit: 64}
    hold: true
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {packet: second, from: prev, hop_limit: 50}
    hold: true
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 49}
  - link_fails: {packet: first}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 63}
      - {to: prev, dup: 1, ret: 1}
  - link_acks: {packet: second}
