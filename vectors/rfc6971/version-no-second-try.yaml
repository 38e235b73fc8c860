# Plain forwarding has no section 10: no DUP, no return, and no neighbour that the RIB lacks.
# Neither RFC 2460 nor RFC 4944 forbids it the RIB's next route.
#
#   prev ──> device ──x best
#               └┄┄┄┄┄x second
title: Another version gets no search after a failure
requirements: [DFF-7-VER]
tags: [reading]
packets:
  packet: {destination: routed}
steps:
  - receive: {from: prev, hop_limit: 64, version: 1}
    expect: {to: onward, dup: 0, ret: 0, hop_limit: 63}
  - link_fails: {}
    expect:
      - nothing
      - {to: untried, dup: 0, ret: 0, hop_limit: 63, then: repeat}
      - {to: prev, dup: 0, ret: 0, hop_limit: 63, then: repeat}
