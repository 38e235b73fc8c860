# Section 4.2 sends it on and section 9.2 returns it. Either is accepted; dropping it is not.
#
#   prev ──> device ──> chosen
#               ^          :
#               └─ other <─┘
title: A known packet with DUP=1 is returned, or sent to the next candidate
requirements: [DFF-9.2-6.1, DFF-7-DUP]
tags: [reading]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: other, hop_limit: 60, dup: 1}
    expect:
      - {to: other, dup: 1, ret: 1, hop_limit: 59}
      - {to: untried, dup: 1, ret: 0, hop_limit: 59}
      - {to: prev, dup: 1, ret: 1, hop_limit: 59}
