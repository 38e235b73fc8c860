# A loop does not use the tuple up.
#
#   prev ──> device ──> chosen
#               ^          :
#               └─ other <─┘
title: Each pass of a loop is returned
requirements: [DFF-9.2-6.1]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: other, hop_limit: 60}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 59}
  - receive: {from: chosen, hop_limit: 55}
    expect: {to: chosen, dup: 0, ret: 1, hop_limit: 54}
  - receive: {from: other, hop_limit: 50}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 49}
