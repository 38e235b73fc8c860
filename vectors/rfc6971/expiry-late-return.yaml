# RET is cleared, and the sender becomes P_prev_hop.
#
#   prev ──> device <──> chosen
#               └──────> untried
title: A return after P_HOLD_TIME is a new packet
requirements: [DFF-6.2-P_TIME, DFF-9.2-5.2]
tags: [hold-time]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63, as: first}
  - wait: just-after-expiry
  - receive: {from: first, hop_limit: 60, ret: 1}
    expect: {to: onward, dup: 0, ret: 0, hop_limit: 59}
