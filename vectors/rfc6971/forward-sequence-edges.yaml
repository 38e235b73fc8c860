# Zero and all ones are what an empty table entry tends to hold.
#
#   prev ──> device ──> chosen
#               ^          :
#               └─ other <─┘
title: Sequence numbers 0, 255, 256 and 65535 are numbers like any other
requirements: [DFF-7-IDENTITY, DFF-9.2-5]
profiles: [rfc6971, draft-03]
packets:
  zero: {seq: 0}
  low: {seq: 255}
  high: {seq: 256}
  top: {seq: 65535}
steps:
  - receive: {packet: zero, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {packet: zero, from: other, hop_limit: 40}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 39}
  - receive: {packet: low, from: prev, hop_limit: 62}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 61}
  - receive: {packet: low, from: other, hop_limit: 38}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 37}
  - receive: {packet: high, from: prev, hop_limit: 60}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 59}
  - receive: {packet: high, from: other, hop_limit: 36}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 35}
  - receive: {packet: top, from: prev, hop_limit: 58}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 57}
  - receive: {packet: top, from: other, hop_limit: 34}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 33}
