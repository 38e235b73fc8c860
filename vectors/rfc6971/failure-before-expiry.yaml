# The link layer takes almost P_HOLD_TIME to give up.
#
#   prev ──> device ──x chosen
#               └─────> untried
title: A lost packet whose tuple is about to expire goes on
requirements: [DFF-10-3, DFF-10-2]
tags: [hold-time]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    hold: true
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - wait: just-before-expiry
  - link_fails: {}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 63}
      - {to: prev, dup: 1, ret: 1}
