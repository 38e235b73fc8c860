# Both readings of a known duplicate, where the first copy was a duplicate as well.
#
#   prev ──> device ──> chosen
#               ^          :
#               └─ other <─┘
title: Two copies with DUP=1 are one packet
requirements: [DFF-9.2-6.1, DFF-7-DUP]
tags: [reading]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64, dup: 1}
    expect: {to: untried, dup: 1, ret: 0, hop_limit: 63}
  - receive: {from: prev, hop_limit: 60, dup: 1}
    expect:
      - {to: prev, dup: 1, ret: 1, hop_limit: 59}
      - {to: untried, dup: 1, ret: 0, hop_limit: 59}
