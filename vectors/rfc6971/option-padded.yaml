# Hdr Ext Len "is set to 0", yet RPL and others share this header. What else is in it must stay
# intact.
#
#   prev ──> device ──> chosen
#               ^          :
#               └─ other <─┘
title: The DFF option is found after padding, or the packet dropped
requirements: [DFF-13.1.2-IPV6]
tags: [reading]
modes: [route-over]
steps:
  - receive: {from: prev, hop_limit: 64, form: padding-before}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 63}
      - {outcome: nothing, then: end}
  - receive: {from: other, hop_limit: 60, form: padding-before}
    expect:
      - {to: other, dup: 0, ret: 1, hop_limit: 59}
      - {outcome: nothing, then: skip}
