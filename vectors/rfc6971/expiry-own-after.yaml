# Its own packet is then new, like anybody's.
#
#   device ──> chosen
#      ^          :
#      └─ other <─┘
title: The Originator's tuple is gone just after P_HOLD_TIME
requirements: [DFF-9.1-5, DFF-8-HOLD-TIME]
tags: [hold-time]
profiles: [rfc6971, draft-03]
steps:
  - originate: {}
    expect: {to: untried, dup: 0, ret: 0}
  - wait: just-after-expiry
  - receive: {from: other, hop_limit: 40}
    expect: {to: onward, dup: 0, ret: 0, hop_limit: 39}
