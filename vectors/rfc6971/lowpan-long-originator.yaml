# V=0 moves the DFF header along by six octets.
#
#   prev <──> device <──> every candidate in turn
title: An EUI-64 Originator with a short destination is searched for
requirements: [DFF-13.2.2-FIELDS, DFF-7-IDENTITY]
modes: [mesh-under]
profiles: [rfc6971, draft-03]
packets:
  packet: {originator: long}
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: other, hop_limit: 60}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 59}
  - receive: {from: chosen, hop_limit: 50, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 49, then: repeat}
      - {to: prev, dup: 0, ret: 1, hop_limit: 49}
