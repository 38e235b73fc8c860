# The tuple outlives its first Next Hop.
#
#   prev ──> device ──> chosen
#               ^          :
#               └─ other <─┘
title: A loop is still noticed after a return
requirements: [DFF-9.2-6.1]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: chosen, hop_limit: 60, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 59}
      - {to: prev, dup: 0, ret: 1, hop_limit: 59}
  - receive: {from: prev, hop_limit: 50}
    expect: {to: prev, dup: 0, ret: 1, hop_limit: 49}
