# Its own packet, over a link that is dead from the start.
#
#   device ──x chosen
#      └─────> untried
title: With the best link down, the Originator takes another, with DUP=1
requirements: [DFF-9.1-6, DFF-10-1]
profiles: [rfc6971, draft-03]
packets:
  packet: {destination: routed}
steps:
  - links_down: [best]
  - originate: {}
    expect:
      - {to: untried, dup: 1, ret: 0}
      - {to: untried, dup: 0, ret: 0, then: skip}
