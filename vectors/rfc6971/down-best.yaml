# This and the other down-* cases also run on Ethernet, where a failed attempt may leave no frame.
#
#   prev ──> device ──x chosen
#               └─────> untried
title: With the best link down, the packet takes another, with DUP=1
requirements: [DFF-10-1, DFF-10-2, DFF-9.2-5.5]
profiles: [rfc6971, draft-03]
packets:
  packet: {destination: routed}
steps:
  - links_down: [best]
  - receive: {from: prev, hop_limit: 64}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 63}
      - {to: untried, dup: 0, ret: 0, hop_limit: 63, then: skip}
