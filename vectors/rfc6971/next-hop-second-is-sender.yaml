# It is passed over after a return, too.
#
#   prev <──> device <──> every candidate in turn
title: Another RIB Next Hop is no candidate if the packet came from it
requirements: [DFF-11-PREVIOUS]
profiles: [rfc6971, draft-03]
packets:
  packet: {destination: routed}
steps:
  - receive: {from: second, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: chosen, hop_limit: 50, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 49, then: repeat}
      - {to: second, dup: 0, ret: 1, hop_limit: 49}
