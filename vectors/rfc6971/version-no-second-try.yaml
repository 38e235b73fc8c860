# Plain forwarding has no section 10.
#
#   prev ──> device ──x
title: Another version gets no second neighbour
requirements: [DFF-7-VER]
packets:
  packet: {destination: routed}
steps:
  - receive: {from: prev, hop_limit: 64, version: 1}
    expect: {to: onward, dup: 0, ret: 0, hop_limit: 63}
  - link_fails: {}
    expect: nothing
