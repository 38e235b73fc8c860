# A failure marks its own packet, not the destination or the neighbour.
#
#   prev ──> device ──x chosen
#               └─────> untried
title: One packet's DUP does not leak into the next
requirements: [DFF-7-DUP]
profiles: [rfc6971, draft-03]
packets:
  first: {}
  second: {like: first, differs_in: sequence}
steps:
  - receive: {packet: first, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - link_fails: {packet: first}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 63}
      - {to: prev, dup: 1, ret: 1}
  - receive: {packet: second, from: prev, hop_limit: 50}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 49}
