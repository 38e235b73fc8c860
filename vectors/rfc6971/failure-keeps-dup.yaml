# The flag is set, not flipped.
#
#   prev ──> device ──x chosen
#               └─────> untried
title: A lost packet that had DUP=1 keeps it
requirements: [DFF-10-1, DFF-7-DUP]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64, dup: 1}
    expect: {to: untried, dup: 1, ret: 0, hop_limit: 63}
  - link_fails: {}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 63}
      - {to: prev, dup: 1, ret: 1}
