# Two frames await the link layer's word. The second is lost.
#
#   prev ──> device ──x chosen
#               └─────> untried
title: An ACK for one frame does not settle the next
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
  - link_acks: {packet: first}
  - link_fails: {packet: second}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 49}
      - {to: prev, dup: 1, ret: 1}
