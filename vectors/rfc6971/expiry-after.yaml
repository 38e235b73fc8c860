# So the packet is new, with a new P_prev_hop and an empty list.
#
#   prev ──> device ──> chosen
#               ^          :
#               └─ other <─┘
title: A tuple is gone just after P_HOLD_TIME
requirements: [DFF-8-HOLD-TIME, DFF-6.2-P_TIME]
tags: [hold-time]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - wait: just-after-expiry
  - receive: {from: other, hop_limit: 60}
    expect: {to: onward, dup: 0, ret: 0, hop_limit: 59}
  - receive: {from: chosen, hop_limit: 50, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 49, then: repeat}
      - {to: other, dup: 0, ret: 1, hop_limit: 49}
