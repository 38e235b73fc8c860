# It is in the list whether or not the link said yes. The copy that it returns has DUP=0.
#
#   prev ──> device ──x chosen
#               └─────> untried
title: A neighbour whose ACK was lost may return the packet
requirements: [DFF-9.2-6.2.1, DFF-10-5, DFF-9.2-5.4]
tags: [reading]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63, as: first}
  - link_fails: {}
    expect: {to: untried, dup: 1, ret: 0, hop_limit: 63}
  - receive: {from: first, hop_limit: 50, ret: 1}
    expect:
      - {to: untried, ret: 0, hop_limit: 49}
      - {to: prev, ret: 1, hop_limit: 49}
