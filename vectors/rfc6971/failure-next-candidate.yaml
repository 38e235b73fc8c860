# The Hop Limit stays as it was (Appendix A.3).
#
#   prev ──> device ──x chosen
#               └─────> untried
title: After a failure another candidate gets the packet, with DUP=1
requirements: [DFF-10-1, DFF-10-2, DFF-10-7, DFF-10-8, DFF-9.2-5.5]
tags: [smoke]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - link_fails: {}
    expect: {to: untried, dup: 1, ret: 0, hop_limit: 63}
