# So its packet is still a loop.
#
#   device ──> chosen
#      ^          :
#      └─ other <─┘
title: The Originator's tuple is there just before P_HOLD_TIME
requirements: [DFF-9.1-5, DFF-8-HOLD-TIME]
tags: [hold-time]
profiles: [rfc6971, draft-03]
steps:
  - originate: {}
    expect: {to: untried, dup: 0, ret: 0}
  - wait: just-before-expiry
  - receive: {from: other, hop_limit: 40}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 39}
