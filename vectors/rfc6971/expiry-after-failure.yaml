# P_time is set to now plus P_HOLD_TIME, not raised by P_HOLD_TIME.
#
#   prev ──> device ──x chosen
#               └─────> untried
title: A tuple that a failure renewed expires in its turn
requirements: [DFF-10-5, DFF-8-HOLD-TIME]
tags: [hold-time]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - link_fails: {}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 63}
      - {to: prev, dup: 1, ret: 1}
  - wait: just-after-expiry
  # With RET=1 from an untried neighbour, a known packet is dropped and a new one is not. With
  # RET=0, a loop would look like a new packet with no candidate.
  - receive: {from: prev, hop_limit: 50, ret: 1}
    expect:
      - {to: onward, dup: 0, ret: 0, hop_limit: 49}
      - {to: prev, dup: 0, ret: 1, hop_limit: 49}
