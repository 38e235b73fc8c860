# The link layer takes longer than P_HOLD_TIME to give up.
#
#   prev ──> device ──x
title: A lost packet whose tuple has expired is dropped
requirements: [DFF-10-4, DFF-10-3]
tags: [hold-time]
steps:
  - receive: {from: prev, hop_limit: 64}
    hold: true
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - wait: just-after-expiry
  - link_fails: {}
    expect: nothing
