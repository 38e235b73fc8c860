# It is not in the list of Next Hops, and it is P_prev_hop.
#
#   prev ──> device ──> chosen
title: A return from P_prev_hop during the search is dropped
requirements: [DFF-9.2-6.2.1, DFF-9.2-6.2.2]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: prev, hop_limit: 60, ret: 1}
    expect: nothing
