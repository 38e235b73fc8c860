# Its own tuple lists its Next Hops like any other.
#
#   device ──> chosen
#      ^          :
#      └─ other <─┘
title: The Originator drops a return from a neighbour that never had the packet
requirements: [DFF-9.2-6.2.1, DFF-9.1-5]
steps:
  - originate: {}
    expect: {to: untried, dup: 0, ret: 0}
  - receive: {from: other, hop_limit: 40, ret: 1}
    expect: nothing
