# Step 6.1 does not modify the tuple.
#
#   prev ──> device ──> chosen
#               ^          :
#               └─ other <─┘
title: A loop does not start the hold time again
requirements: [DFF-6.2-P_TIME, DFF-9.2-6.1]
tags: [hold-time, reading]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - wait: half-hold-time
  - receive: {from: other, hop_limit: 60}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 59}
  - wait: {until: just-after-expiry, since: 1}
  - receive: {from: other, hop_limit: 50}
    expect: {to: onward, dup: 0, ret: 0, hop_limit: 49}
