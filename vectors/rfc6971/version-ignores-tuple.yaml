# Its sequence number may mean something else.
#
#   prev ──> device ──> chosen
#               ^          :
#               └─ other <─┘
title: Another version is not matched against the Processed Set
requirements: [DFF-7-VER]
packets:
  packet: {destination: routed}
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: prev, hop_limit: 60, version: 2}
    expect: {to: onward, dup: 0, ret: 0, hop_limit: 59}
