# By the RIB, with one hop less and the header as it came.
#
#   prev ──> device ──> chosen
title: Versions 1, 2 and 3 are forwarded plainly
requirements: [DFF-7-VER]
packets:
  one: {destination: routed}
  two: {destination: routed}
  three: {destination: routed}
steps:
  - receive: {packet: one, from: prev, hop_limit: 64, version: 1}
    expect: {to: onward, dup: 0, ret: 0, hop_limit: 63}
  - receive: {packet: two, from: prev, hop_limit: 63, version: 2}
    expect: {to: onward, dup: 0, ret: 0, hop_limit: 62}
  - receive: {packet: three, from: prev, hop_limit: 62, version: 3}
    expect: {to: onward, dup: 0, ret: 0, hop_limit: 61}
