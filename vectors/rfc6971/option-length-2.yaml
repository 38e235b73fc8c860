# Routers that follow the RFC without its erratum send this.
#
#   prev ──> device ──> chosen
#               ^          :
#               └─ other <─┘
title: An option that arrives with length 2 is dropped, or treated as 3
requirements: [DFF-13.1.2-LENGTH]
tags: [reading]
modes: [route-over]
steps:
  - receive: {from: prev, hop_limit: 64, form: option-length-2}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 63}
      - {outcome: nothing, then: end}
  - receive: {from: other, hop_limit: 60}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 59}
