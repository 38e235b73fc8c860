# It does not give the packet a fresh Hop Limit.
#
#   device <──> chosen
#      └──────> untried
title: The Originator drops its own packet that returns with Hop Limit 1
requirements: [DFF-9.2-4]
tags: [boundary]
profiles: [rfc6971, draft-03]
steps:
  - originate: {}
    expect: {to: untried, dup: 0, ret: 0}
  - receive: {from: chosen, hop_limit: 1, ret: 1}
    expect: nothing
  - receive: {from: other, hop_limit: 1}
    expect: nothing
  - receive: {from: chosen, hop_limit: 2, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 1}
      - nothing
