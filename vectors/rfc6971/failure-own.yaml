# Router A in Appendix A.3. The sequence number stays.
#
#   device ──x chosen
#      └─────> untried
title: The Originator tries another candidate, with DUP=1
requirements: [DFF-9.1-6, DFF-10-1, DFF-10-2]
profiles: [rfc6971, draft-03]
steps:
  - originate: {}
    expect: {to: untried, dup: 0, ret: 0}
  - link_fails: {}
    expect: {to: untried, dup: 1, ret: 0}
