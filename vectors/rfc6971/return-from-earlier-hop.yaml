# A duplicate comes back late. Any neighbour in the list may return the packet.
#
#   prev ──> device <──> chosen
#               └──────> untried
title: A return from an earlier Next Hop counts
requirements: [DFF-9.2-6.2.1, DFF-9.2-6.2.7]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63, as: first}
  - receive: {from: chosen, hop_limit: 60, ret: 1}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 59}
  - receive: {from: first, hop_limit: 55, ret: 1, dup: 1}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 54}
      - {to: prev, dup: 1, ret: 1, hop_limit: 54}
