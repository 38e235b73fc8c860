# Step 6.1 does not modify the tuple.
#
#   prev ──> device ──> chosen
#               ^          :
#               └─ other <─┘
title: A loop does not start the hold time again
requirements: [DFF-6.2-P_TIME, DFF-9.2-6.1]
tags: [hold-time, reading]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - wait: half-hold-time
  - receive: {from: other, hop_limit: 60}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 59}
  - wait: {until: just-after-expiry, since: 1}
  # With RET=1 from an untried neighbour, a known packet is dropped and a new one is not. With
  # RET=0, a loop would look like a new packet with no candidate.
  - receive: {from: prev, hop_limit: 50, ret: 1}
    expect:
      - {to: onward, dup: 0, ret: 0, hop_limit: 49}
      - {to: prev, dup: 0, ret: 1, hop_limit: 49}
