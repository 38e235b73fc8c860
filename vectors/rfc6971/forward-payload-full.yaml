# As long as an 802.15.4 frame allows with any addresses, or 1280 octets on Ethernet.
#
#   prev ──> device ──> chosen
#               ^          :
#               └─ other <─┘
title: A packet that fills the link goes on whole
requirements: [DFF-9.2]
profiles: [rfc6971, draft-03]
packets:
  packet: {payload: full}
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: other, hop_limit: 60}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 59}
