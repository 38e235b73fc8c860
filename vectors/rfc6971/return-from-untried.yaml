# It changes nothing, so the real return still counts (see 16.3.2.1).
#
#   prev ──> device ──> chosen
#               ^
#             other
title: A return from a neighbour that never had the packet is dropped
requirements: [DFF-9.2-6.2.1]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: other, hop_limit: 60, ret: 1}
    expect: nothing
  - receive: {from: other, hop_limit: 55, ret: 1, dup: 1}
    expect: nothing
  - receive: {from: chosen, hop_limit: 50, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 49, then: repeat}
      - {to: prev, dup: 0, ret: 1, hop_limit: 49}
