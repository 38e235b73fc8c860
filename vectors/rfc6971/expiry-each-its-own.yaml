# The older one goes, and the younger one stays.
#
#   prev ──> device ──> chosen
#               ^          :
#               └─ other <─┘
title: Each tuple has its own P_time
requirements: [DFF-6.2-P_TIME]
tags: [hold-time]
packets:
  older: {}
  younger: {like: older, differs_in: sequence}
steps:
  - receive: {packet: older, from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - wait: half-hold-time
  - receive: {packet: younger, from: prev, hop_limit: 60}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 59}
  # Past the older one's P_time, and so before any timer that the two might share has run out.
  - wait: just-before-expiry
  - receive: {packet: younger, from: prev, hop_limit: 45}
    expect: {to: prev, dup: 0, ret: 1, hop_limit: 44}
  - wait: {until: just-after-expiry, since: 1}
  # With RET=1 from an untried neighbour, a known packet is dropped and a new one is not. With
  # RET=0, a loop would look like a new packet with no candidate.
  - receive: {packet: older, from: other, hop_limit: 50, ret: 1}
    expect:
      - {to: onward, dup: 0, ret: 0, hop_limit: 49}
      - {to: other, dup: 0, ret: 1, hop_limit: 49}
