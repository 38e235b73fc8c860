# Section 10 works on the packet as it was sent, not as it came.
#
#   prev ──> device ──x chosen
#               └─────> untried
title: A lost packet that came with RET=1 goes on with RET=0
requirements: [DFF-10-7, DFF-9.2-5.2]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64, ret: 1}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - link_fails: {}
    expect: {to: untried, dup: 1, ret: 0, hop_limit: 63}
