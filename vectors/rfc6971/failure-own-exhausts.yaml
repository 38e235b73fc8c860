# P_prev_hop is the router itself, and nothing is sent there.
#
#   device ──x chosen
#      └─────> untried
title: The Originator drops its packet when every link has failed
requirements: [DFF-10-6, DFF-11-SELF]
tags: [reading]
profiles: [rfc6971, draft-03]
steps:
  - originate: {}
    expect: {to: untried, dup: 0, ret: 0}
  - link_fails: {}
    expect:
      - {to: untried, dup: 1, ret: 0, then: repeat}
      - nothing
