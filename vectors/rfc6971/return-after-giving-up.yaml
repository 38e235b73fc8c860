# The search does not start again.
#
#   prev <──> device <──> every candidate in turn
title: A late return after the search has ended goes back as well
requirements: [DFF-9.2-6.2.6, DFF-11-TRIED]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63, as: first}
  - receive: {from: chosen, hop_limit: 50, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 49, then: repeat}
      - {to: prev, dup: 0, ret: 1, hop_limit: 49}
  - receive: {from: first, hop_limit: 40, ret: 1, dup: 1}
    expect:
      - {to: prev, dup: 1, ret: 1, hop_limit: 39}
      - {to: untried, dup: 1, ret: 0, hop_limit: 39}
