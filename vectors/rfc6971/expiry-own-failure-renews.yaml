# The link layer takes half of P_HOLD_TIME to give up.
#
#   device ──x chosen
#      └─────> untried
title: A failure starts the hold time again at the Originator too
requirements: [DFF-10-5]
tags: [hold-time]
profiles: [rfc6971, draft-03]
steps:
  - originate: {}
    hold: true
    expect: {to: untried, dup: 0, ret: 0}
  - wait: half-hold-time
  - link_fails: {}
    expect:
      - {to: untried, dup: 1, ret: 0}
      - nothing
  - wait: just-before-expiry
  - receive: {from: prev, hop_limit: 30}
    expect: {to: prev, ret: 1, hop_limit: 29}
