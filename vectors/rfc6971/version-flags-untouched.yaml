# RET is not cleared, nor are the reserved bits.
#
#   prev ──> device ──> chosen
title: Another version's flags mean nothing, and stay
requirements: [DFF-7-VER]
packets:
  one: {destination: routed}
  two: {destination: routed}
  three: {destination: routed}
steps:
  - receive: {packet: one, from: prev, hop_limit: 64, dup: 1, ret: 1, version: 1}
    expect: {to: onward, dup: 1, ret: 1, hop_limit: 63}
  - receive: {packet: two, from: prev, hop_limit: 60, ret: 1, version: 2}
    expect: {to: onward, dup: 0, ret: 1, hop_limit: 59}
  - receive: {packet: three, from: prev, hop_limit: 55, version: 3, reserved: 5}
    expect:
      - {to: onward, dup: 0, ret: 0, hop_limit: 54}
      - nothing
