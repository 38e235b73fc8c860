# Router A in Appendix A.4.
#
#   device ──> chosen
#      ^          :
#      └─ other <─┘
title: The Originator returns its own packet that loops
requirements: [DFF-9.1-5, DFF-9.2-6.1.2]
profiles: [rfc6971, draft-03]
steps:
  - originate: {}
    expect: {to: untried, dup: 0, ret: 0}
  - receive: {from: other, hop_limit: 40}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 39}
  - receive: {from: chosen, hop_limit: 30, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 29}
      - nothing
