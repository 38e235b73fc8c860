# Neither the destination nor the payload is in the tuple.
#
#   prev ──> device ──> chosen
#               ^          :
#               └─ other <─┘
title: Originator and sequence number alone identify a packet
requirements: [DFF-9.2-6, DFF-9.2-5]
profiles: [rfc6971, draft-03]
packets:
  base: {}
  elsewhere: {like: base, differs_in: destination}
  reworded: {like: base, differs_in: payload}
steps:
  - receive: {packet: base, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {packet: elsewhere, from: other, hop_limit: 60}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 59}
  - receive: {packet: reworded, from: other, hop_limit: 55}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 54}
