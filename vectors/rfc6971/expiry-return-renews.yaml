# The tuple is still there after its first P_time.
#
#   prev ──> device <──> chosen
#               └──────> untried
title: A return starts the hold time again
requirements: [DFF-9.2-6.2.5, DFF-8-HOLD-TIME]
tags: [hold-time]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - wait: half-hold-time
  - receive: {from: chosen, hop_limit: 60, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 59}
      - {to: prev, dup: 0, ret: 1, hop_limit: 59}
  - wait: just-before-expiry
  - receive: {from: prev, hop_limit: 50}
    expect: {to: prev, dup: 0, ret: 1, hop_limit: 49}
