# The link layer takes half of P_HOLD_TIME to give up.
#
#   prev ──> device ──x chosen
#               └─────> untried
title: A failure starts the hold time again
requirements: [DFF-10-5, DFF-8-HOLD-TIME]
tags: [hold-time]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    hold: true
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - wait: half-hold-time
  - link_fails: {}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 63}
      - {to: prev, dup: 1, ret: 1}
  - wait: just-before-expiry
  - receive: {from: prev, hop_limit: 50}
    expect: {to: prev, ret: 1, hop_limit: 49}
