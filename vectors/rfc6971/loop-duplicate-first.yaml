# DUP is no part of a packet's identity, and the copy in hand keeps its own.
#
#   prev ──> device ──> chosen
#               ^          :
#               └─ other <─┘
title: A loop with DUP=0 is noticed though the first copy had DUP=1
requirements: [DFF-9.2-6, DFF-7-DUP]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64, dup: 1}
    expect: {to: untried, dup: 1, ret: 0, hop_limit: 63}
  - receive: {from: other, hop_limit: 60}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 59}
