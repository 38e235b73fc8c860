# Sending a loop back does not add its sender to P_next_hop_neighbor_list.
#
#   prev ──> device ──> chosen
#               ^          :
#               └─ other <─┘
title: A loop's sender may not return the packet
requirements: [DFF-9.2-6.1, DFF-9.2-6.2.1]
steps:
  - receive: {from: prev, hop_limit: 64}
    expect: {to: untried, dup: 0, ret: 0, hop_limit: 63}
  - receive: {from: other, hop_limit: 60}
    expect: {to: other, dup: 0, ret: 1, hop_limit: 59}
  - receive: {from: other, hop_limit: 55, ret: 1}
    expect: nothing
