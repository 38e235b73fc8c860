# Its own packet is then new, like anybody's.
#
#   device ──> chosen
#      ^          :
#      └─ other <─┘
title: The Originator's tuple is gone just after P_HOLD_TIME
requirements: [DFF-9.1-5, DFF-8-HOLD-TIME]
tags: [hold-time]
steps:
  - originate: {}
    expect: {to: untried, dup: 0, ret: 0}
  - wait: just-after-expiry
  # With RET=1 from an untried neighbour, a known packet is dropped and a new one is not. With
  # RET=0, a loop would look like a new packet with no candidate.
  - receive: {from: other, hop_limit: 40, ret: 1}
    expect:
      - {to: onward, dup: 0, ret: 0, hop_limit: 39}
      - {to: other, dup: 0, ret: 1, hop_limit: 39}
