# There is nobody to return it to.
#
#   device <──> chosen
#      └──────> untried
title: The Originator drops its packet when no candidate is left
requirements: [DFF-9.2-6.2.6, DFF-11-SELF]
profiles: [rfc6971, draft-03]
steps:
  - originate: {}
    expect: {to: untried, dup: 0, ret: 0}
  - receive: {from: chosen, hop_limit: 40, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 39, then: repeat}
      - nothing
