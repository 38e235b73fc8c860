# A router on the other path has changed DSCP, and marked congestion.
protocol: smf
title: A copy of an IPv4 packet with another traffic class is still a copy
requirements: [SMF-6.2.2-MUTABLE]
ip: 4
steps:
  - packet: {}
    expect: forward
  - packet: {from: other, traffic_class: 0x2b}
    expect: nothing
