# Router A in Appendix A.2, if its second link were down as well.
#
#   device ──x chosen
#      └─────> untried
title: The Originator goes on after a return and a failure
requirements: [DFF-9.2-6.2.7, DFF-10-6]
profiles: [rfc6971, draft-03]
steps:
  - originate: {}
    expect: {to: untried, dup: 0, ret: 0}
  - receive: {from: chosen, hop_limit: 40, ret: 1, dup: 1}
    expect: {to: untried, dup: 1, ret: 0, hop_limit: 39}
  - link_fails: {}
    expect:
      - {to: untried, dup: 1, ret: 0, hop_limit: 39, then: repeat}
      - nothing
