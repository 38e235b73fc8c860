# Each sender in turn is the Previous Hop, so each must be known by its address.
#
#   prev ──> device ──> chosen
#               ^
#             other
title: Packets are taken from any neighbour
requirements: [DFF-6.1-ADDRESSES, DFF-5-NEIGHBORS]
profiles: [rfc6971, draft-03]
packets:
  first: {}
  second: {}
steps:
  - receive: {packet: first, from: other, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {packet: first, from: prev, hop_limit: 60}
    expect: {to: prev, dup: 0, ret: 1, hop_limit: 59}
  - receive: {packet: second, from: second, hop_limit: 50}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 49}
  - receive: {packet: second, from: best, hop_limit: 45}
    expect: {to: best, dup: 0, ret: 1, hop_limit: 44}
