# P_prev_hop is still the first sender, and the loop's sender is still a candidate (Appendix A.4).
#
#   prev ──> device ──> chosen
#               ^          :
#               └─ other <─┘
title: After a loop the search goes on as before
requirements: [DFF-9.2-6.1, DFF-11-EMPTY]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: other, hop_limit: 60}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 59}
  - receive: {from: chosen, hop_limit: 50, ret: 1}
    expect:
      - {to: untried, dup: 0, ret: 0, hop_limit: 49, then: repeat}
      - {to: prev, dup: 0, ret: 1, hop_limit: 49}
