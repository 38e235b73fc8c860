# With one number for all, the next router would return the second as a loop.
#
#   device ──> chosen
title: Each fragment of the router's own packet has its own sequence number
requirements: [DFF-12-CREATED, DFF-12-UNIQUE, DFF-13.2.2-ORDER]
modes: [mesh-under]
profiles: [rfc6971, draft-03]
packets:
  packet: {payload: large}
steps:
  - originate: {}
    expect: {to: untried, dup: 0, ret: 0}
