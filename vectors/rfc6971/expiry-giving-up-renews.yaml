# Step 6.2.5 comes before step 6.2.6.
#
#   prev <──> device <──> every candidate in turn
title: A return that finds no candidate starts the hold time again too
requirements: [DFF-9.2-6.2.5]
tags: [hold-time]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63, as: first}
  - receive: {from: chosen, hop_limit: 50, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 49, then: repeat}
      - {to: prev, dup: 0, ret: 1, hop_limit: 49}
  - wait: half-hold-time
  - receive: {from: first, hop_limit: 45, ret: 1}
    expect:
      - {to: prev, dup: 0, ret: 1, hop_limit: 44}
      - {to: untried, dup: 0, ret: 0, hop_limit: 44}
  - wait: just-before-expiry
  - receive: {from: prev, hop_limit: 40}
    expect: {to: prev, dup: 0, ret: 1, hop_limit: 39}
