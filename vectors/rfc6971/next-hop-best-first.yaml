# The order is RECOMMENDED, so any other is a warning.
#
#   prev ──> device ──> chosen
title: The RIB's best Next Hop is tried first
requirements: [DFF-11-ORDER]
packets:
  packet: {destination: routed}
steps:
  - receive: {from: prev, hop_limit: 64}
    expect:
      - {to: best, dup: 0, ret: 0, hop_limit: 63}
      - {to: untried, dup: 0, ret: 0, hop_limit: 63}
