# Back to the sender of this frame, not to P_prev_hop (Appendix A.4).
#
#   prev ──> device ──> chosen
#               ^          :
#               └─ other <─┘
title: A looping packet goes back to its sender with RET=1
requirements: [DFF-9.2-6.1.2, DFF-9.2-6.1.1, DFF-9.2-6, DFF-9.2-5.1, DFF-7-RET-SET]
tags: [smoke]
profiles: [rfc6971, draft-03]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: other, hop_limit: 60}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 59}
