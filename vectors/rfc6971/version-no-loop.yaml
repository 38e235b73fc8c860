# A second copy is forwarded again, and version 0 with the same number is new.
#
#   prev ──> device ──> chosen
#               ^          :
#               └─ other <─┘
title: Another version leaves no tuple
requirements: [DFF-7-VER]
packets:
  packet: {destination: routed}
steps:
  - receive: {from: prev, hop_limit: 64, version: 1}
    expect: {to: onward, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: prev, hop_limit: 60, version: 1}
    expect: {to: onward, dup: 0, ret: 0, hop_limit: 59}
  - receive: {from: prev, hop_limit: 50}
    expect: {to: onward, dup: 0, ret: 0, hop_limit: 49}
