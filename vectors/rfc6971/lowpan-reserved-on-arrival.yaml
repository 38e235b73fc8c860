# They must not be taken for flags, nor spread to other packets.
#
#   prev ──> device ──> chosen
#               ^          :
#               └─ other <─┘
title: Reserved bits that arrive set are dropped, kept or cleared
requirements: [DFF-13.2.2-RESERVED]
tags: [reading]
modes: [mesh-under]
packets:
  marked: {}
  clean: {}
steps:
  - receive: {packet: marked, from: prev, hop_limit: 64, reserved: 15}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 63}
      - {outcome: nothing, then: end}
  - receive: {packet: marked, from: other, hop_limit: 60}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 59}
  - receive: {packet: clean, from: prev, hop_limit: 50}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 49}
