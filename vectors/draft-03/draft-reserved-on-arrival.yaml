# It stands next to the number's highest bit.
#
#   prev ──> device ──> chosen
#               ^          :
#               └─ other <─┘
title: The reserved bit is no part of the sequence number
requirements: [DFF-13.2.2-RESERVED, DFF-9.2-6]
tags: [reading]
modes: [mesh-under]
profiles: [draft-03]
steps:
  - receive: {from: prev, hop_limit: 64, reserved: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 63}
      - {outcome: nothing, then: end}
  - receive: {from: other, hop_limit: 60}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 59}
