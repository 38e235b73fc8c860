# This shows the expiry also on a router that has no route, or few candidates.
#
#   prev ──> device ──> chosen
#               ^
#             other
title: After P_HOLD_TIME, RET=1 from any neighbour is a new packet
requirements: [DFF-8-HOLD-TIME, DFF-9.2-5.2]
tags: [hold-time]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 63}
      - {to: prev, dup: 0, ret: 1, hop_limit: 63}
  - wait: just-after-expiry
  # With RET=1 from an untried neighbour, a known packet is dropped and a new one is not. With
  # RET=0, a loop would look like a new packet with no candidate.
  - receive: {from: other, hop_limit: 60, ret: 1}
    expect:
      - {to: onward, dup: 0, ret: 0, hop_limit: 59}
      - {to: other, dup: 0, ret: 1, hop_limit: 59}
