# The tuple is still there after its first P_time.
#
#   device <──> chosen
#      └──────> untried
title: A return starts the hold time again at the Originator too
requirements: [DFF-9.2-6.2.5]
tags: [hold-time]
profiles: [rfc6971, draft-03]
steps:
  - originate: {}
    expect: {to: untried, dup: 0, ret: 0}
  - wait: half-hold-time
  - receive: {from: chosen, hop_limit: 40, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 39}
      - nothing
  - wait: just-before-expiry
  - receive: {from: prev, hop_limit: 30}
    expect: {to: prev, dup: 0, ret: 1, hop_limit: 29}
