# A router that rebuilds the IPv6 header tends to lose it.
#
#   prev ──> device ──> chosen
#               ^          :
#               └─ other <─┘
title: The flow label is passed on
requirements: [DFF-13.1.2-IPV6]
modes: [route-over]
steps:
  - receive: {from: prev, hop_limit: 64, form: flow-label}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: other, hop_limit: 60, form: flow-label}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 59}
