# A loop costs one decrement, like any reception.
#
#   prev ──> device ──> chosen
#               ^          :
#               └─ other <─┘
title: A looping packet with Hop Limit 2, 128 or 255 goes back with one less
requirements: [DFF-9.2-3, DFF-9.2-6.1.2]
tags: [boundary]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: other, hop_limit: 2}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 1}
  - receive: {from: other, hop_limit: 128}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 127}
  - receive: {from: other, hop_limit: 255}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 254}
