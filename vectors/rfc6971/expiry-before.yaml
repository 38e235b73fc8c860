# So the packet is still a loop.
#
#   prev ──> device ──> chosen
#               ^          :
#               └─ other <─┘
title: A tuple is there just before P_HOLD_TIME
requirements: [DFF-8-HOLD-TIME, DFF-9.2-5.1]
tags: [hold-time]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - wait: just-before-expiry
  - receive: {from: other, hop_limit: 60}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 59}
